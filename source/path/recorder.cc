#include "measure/balance.h"
#include "measure/measurements.h"
#include "path/recorder.h"

namespace Tenon::internal
{
  Recorder::Recorder(EquilibriumPath &path, Stopwatch &stopwatch)
    : PathObserver(path)
    , stopwatch(stopwatch)
  {
    restart();
  }

  void
  Recorder::restart()
  {
    const std::shared_ptr<LinearSolver> &solver = path.settings.linear_solver;
    foreign_linear_iterations = solver ? solver->n_iterations() : 0;
    recorded.converged = false;
    recorded.steps = 0;
    recorded.balance = {};
    recorded.largest_stresses.clear();
    condition_numbers.reset();
    force_scale = 0;
    measure();
  }

  const Results &
  Recorder::results() const
  {
    return recorded;
  }

  const std::vector<ModeShape> &
  Recorder::modes() const
  {
    return shapes;
  }

  void
  Recorder::measure()
  {
    const Stopwatch::Scope measuring = stopwatch.stopped();
    measure_effort();
    measure_state();
  }

  void
  Recorder::measure_effort()
  {
    const Effort &effort = path.effort;
    const std::shared_ptr<LinearSolver> &solver = path.settings.linear_solver;
    recorded.iterations = effort.n_iterations;
    recorded.cuts = effort.n_cuts;
    recorded.linear_iterations = restored_linear_iterations +
                                 (solver ? solver->n_iterations() - foreign_linear_iterations : 0);
    recorded.factorizations = effort.n_factorizations;
    recorded.solve_seconds = stopwatch.seconds();
    recorded.null_space_seconds = effort.null_space_seconds;
    recorded.assembly_seconds = effort.assembly_seconds;
    recorded.factorization_seconds = effort.factorization_seconds;
  }

  void
  Recorder::measure_state()
  {
    const Structure &structure = path.structure();
    const State &state = path.state();
    recorded.load_factor = state.load_factor();
    recorded.largest_load_factor = path.yielding().largest_load_factor;
    recorded.plasticity = path.yielding().plasticity;
    recorded.unknowns = structure.count_unknowns(path.newton().rank());
    recorded.meshes = structure.meshes();
    recorded.inertia = path.inertia();
    recorded.condition_numbers = condition_numbers;
    recorded.joints = measure_joints(structure, state);
    // The old list goes first, since a large frame has no room for two.
    recorded.links = std::vector<LinkResult>();
    recorded.links = measure_links(structure, state);
    recorded.ties = measure_ties(structure, state);
    recorded.foundations = measure_foundations(structure, state);
    recorded.open_gaps = path.switcher().gaps.open_in(state);
    if (peaks)
      peaks->measure(recorded);

    const std::vector<RedundantRow> &redundant = path.newton().solver.redundant_rows();
    if (redundant.size() != recorded.redundant_constraints.size())
    {
      std::vector<DofIndex> rows(redundant.size());
      std::ranges::transform(redundant, rows.begin(), &RedundantRow::row);
      recorded.redundant_constraints = path.newton().row_names(std::move(rows));
    }
  }

  void
  Recorder::measure_balance()
  {
    // The end of a step in time balances only as the step was solved.
    const bool moves = dealii::Utilities::MPI::logical_or(!path.state().velocities.empty(),
                                                          path.structure().communicator);
    if (peaks || (moves && !last_step))
      return;
    recorded.balance = BalanceCheck(path.structure(), path.newton().system, force_scale)
                         .measure(last_step ? *last_step : path.state(), recorded);
  }

  void
  Recorder::record_step()
  {
    ++recorded.steps;
    measure();
    measure_balance();
  }

  void
  Recorder::finish(const bool has_converged)
  {
    const Stopwatch::Scope measuring = stopwatch.stopped();
    if (peaks)
      recorded.largest_stresses.assign(path.structure().model.n_parts(),
                                       {std::numeric_limits<double>::quiet_NaN()});
    else if (measures_stresses)
      recorded.largest_stresses = measure_largest_stresses(path.structure(), path.state());
    recorded.plasticity = path.yielding().plasticity;
    recorded.converged = has_converged;
  }

  const ModeShape &
  Recorder::add_mode(const State &from, std::vector<double> direction)
  {
    const ModeShape &shape = shapes.emplace_back(path.structure(), from, std::move(direction));
    recorded.modes.push_back(shape.at_joints());
    return shape;
  }

  void
  Recorder::add_buckling_factor(const double factor)
  {
    recorded.buckling_factors.push_back(factor);
  }

  void
  Recorder::set_vibrations(std::vector<Vibration> vibrations, const double mass)
  {
    recorded.vibrations = std::move(vibrations);
    recorded.mass = mass;
  }

  void
  Recorder::set_dynamics(const Dynamics &dynamics, std::shared_ptr<const State> solved)
  {
    recorded.dynamics = dynamics;
    last_step = std::move(solved);
  }

  void
  Recorder::add_critical_point(const CriticalPoint &point)
  {
    recorded.critical_points.push_back(point);
  }

  void
  Recorder::set_findings(std::vector<Finding> findings)
  {
    recorded.findings = std::move(findings);
  }

  void
  Recorder::set_mechanism(const std::optional<FreeMotion> &mechanism)
  {
    recorded.mechanism = mechanism;
  }

  void
  Recorder::accepting(const Trial & /*trial*/, const Instability /*instability*/)
  {
    if (path.settings.report_condition_numbers)
      condition_numbers = path.newton().solver.estimate_condition_numbers();
  }

  void
  Recorder::meshes_changed(const StateTransfer &transfer)
  {
    last_step.reset();
    recorded.modes.clear();
    for (const ModeShape &mode : std::exchange(shapes, {}))
      add_mode(transfer(mode.origin()), transfer(mode.values));
  }

  void
  Recorder::keep(StateArchive &states)
  {
    Archive &archive = states.archive;
    archive.keep("force scale", force_scale);
    if (archive.is_reading() && archive.has("condition/reduced"))
      condition_numbers.emplace();
    if (condition_numbers)
    {
      archive.keep("condition/reduced", condition_numbers->reduced);
      archive.keep("condition/saddle point", condition_numbers->saddle_point);
    }
    if (archive.is_reading())
    {
      measure();
      measure_balance();
    }

    // The next row of the table counts from the last reported step, not from the checkpoint.
    archive.keep("reported/steps", recorded.steps);
    archive.keep("reported/iterations", recorded.iterations);
    archive.keep("reported/linear iterations", recorded.linear_iterations);
    archive.keep("reported/cuts", recorded.cuts);
    if (archive.is_reading())
      restored_linear_iterations = recorded.linear_iterations;

    if (archive.is_reading() ? archive.has("buckling factors") : !recorded.buckling_factors.empty())
      archive.keep("buckling factors", recorded.buckling_factors);
    if (archive.is_reading() && archive.has("reported/dynamics"))
      recorded.dynamics.emplace();
    if (recorded.dynamics)
      keep_dynamics("reported/dynamics", *recorded.dynamics, archive);
    keep_modes(states);
  }

  void
  Recorder::keep_modes(StateArchive &states)
  {
    Archive &archive = states.archive;
    std::size_t n_points = recorded.critical_points.size();
    archive.keep("critical points", n_points);
    recorded.critical_points.resize(n_points);
    for (std::size_t i = 0; i < n_points; ++i)
    {
      CriticalPoint &point = recorded.critical_points[i];
      const std::string name = fmt::format("critical point {}/", i);
      bool is_limit = point.kind == CriticalPoint::Kind::limit;
      std::vector<double> numbers(point.modes.begin(), point.modes.end());
      archive.keep(name + "is limit", is_limit);
      archive.keep(name + "load factor", point.load_factor);
      archive.keep(name + "step", point.step);
      archive.keep(name + "modes", numbers);
      point.kind = is_limit ? CriticalPoint::Kind::limit : CriticalPoint::Kind::bifurcation;
      point.modes.assign(numbers.begin(), numbers.end());
    }

    std::size_t n_modes = shapes.size();
    archive.keep("modes", n_modes);
    for (std::size_t i = 0; i < n_modes; ++i)
    {
      State from = archive.is_reading() ? path.state().packed() : shapes[i].origin().packed();
      std::vector<double> direction =
        archive.is_reading() ? std::vector<double>() : shapes[i].values;
      states.keep(fmt::format("mode {}/state", i), from);
      states.keep_unknowns(fmt::format("mode {}/direction", i), direction);
      if (archive.is_reading())
        add_mode(from, std::move(direction));
    }
  }

  void
  keep_dynamics(const std::string &name, Dynamics &dynamics, Archive &archive)
  {
    Energy &energy = dynamics.energy;
    const std::array all = {&dynamics.time,    &dynamics.duration, &energy.kinetic,
                            &energy.strain,    &energy.work,       &energy.dissipated,
                            &energy.numerical, &energy.initial,    &energy.relative_error};
    std::array<double, std::tuple_size_v<decltype(all)>> numbers = {};
    std::ranges::transform(all, numbers.begin(), [](const double *number) { return *number; });
    archive.keep(name, std::span(numbers));
    for (std::size_t i = 0; i < all.size(); ++i)
      *all[i] = numbers[i];
    archive.keep(name + "/steps", dynamics.n_steps);
    archive.keep(name + "/momentum", std::span(dynamics.momentum.begin_raw(), 3));
    archive.keep(name + "/angular momentum", std::span(dynamics.angular_momentum.begin_raw(), 3));
  }
} // namespace Tenon::internal
