#include <tenon/base/exceptions.h>
#include <tenon/path/path.h>

#include "path/buckling.h"
#include "path/path_context.h"
#include "path/path_point_implementation.h"
#include "path/slip_check.h"
#include "path/stepping.h"
#include "path/time_stepper.h"
#include "path/unit_advice.h"

namespace Tenon
{
  Path::Path(internal::PathContext &context)
    : context(context)
  {
  }

  Path::~Path()
  {
    context.checkpoints.keep_analysis({});
  }

  PathPoint::Implementation &
  Path::checked(const PathPoint &point) const
  {
    if (point.implementation->structure() != context.path.shared_structure())
      internal::refuse_other_meshes();
    return *point.implementation;
  }

  void
  Path::check(const Direction &direction) const
  {
    internal::require_fit(direction, context.path.structure());
  }

  const Model &
  Path::model() const
  {
    return context.path.structure().model;
  }

  Log &
  Path::log() const
  {
    return context.log;
  }

  Path::Traits
  Path::traits() const
  {
    const internal::EquilibriumPath &path = context.path;
    const internal::Assembler &system = path.newton().system;
    return {.is_proportional = path.schedules().is_proportional,
            .is_path_dependent = path.structure().is_path_dependent,
            .has_conservative_loads = system.has_conservative_loads(),
            .has_symmetric_tangent = system.is_symmetric(),
            .largest_load_step = path.schedules().largest_load_step,
            .has_one_way_parts = path.has_one_way_parts(),
            .can_yield = path.structure().can_yield};
  }

  double
  Path::next_stop(const double load_factor) const
  {
    return context.path.schedules().next_stop(load_factor);
  }

  void
  Path::apply(LoadSet loads)
  {
    context.path.apply(std::make_shared<LoadSet>(std::move(loads)));
  }

  const LoadSet &
  Path::loads() const
  {
    return *context.path.newton().system.load_set();
  }

  void
  Path::set_stepping(const Stepping &settings)
  {
    if (!(settings.largest_step > 0))
      throw Error("The largest load step must be positive.");
    stepping = std::make_unique<internal::Stepping>(
      context.path, context.log, settings.largest_step, settings.start_from_beams);
  }

  internal::Stepping &
  Path::stepper()
  {
    if (!stepping)
      set_stepping({});
    return *stepping;
  }

  void
  Path::advance_to(const double load_factor)
  {
    if (!(load_factor >= this->load_factor()))
      throw Error("The load factor can only be raised. To unload, make the loads functions of it.");
    stepper().advance_to(load_factor);
  }

  void
  Path::solve_first_order()
  {
    if (!traits().is_proportional || traits().is_path_dependent)
      throw Error("A solution of first order needs proportional loads, and no friction.");
    internal::Trial trial = [&]
    {
      try
      {
        return context.path.try_first_order();
      }
      catch (const StepFailure &failure)
      {
        throw StepFailure(
          fmt::format("There is no equilibrium of first order: {}.", failure.what()));
      }
    }();

    // The check of the units takes another solve, and finds nothing in smaller displacements.
    constexpr double suspect_size = 0.5;
    const bool is_suspect = trial.outcome.predicted_distance > suspect_size;
    context.path.accept(std::move(trial));
    if (is_suspect)
      check_units();
  }

  PathPoint
  Path::present() const
  {
    const internal::EquilibriumPath &path = context.path;
    return PathPoint(
      {.trial = {path.state(), {.inertia = path.inertia()}, path.factorization_of_state()},
       .made_on = path.shared_structure()});
  }

  double
  Path::load_factor() const
  {
    return context.path.state().load_factor();
  }

  PathPoint
  Path::solve_in(PathPoint guess, std::optional<Direction> normal)
  {
    PathPoint::Implementation &point = checked(guess);
    point.trial =
      context.path.try_from(std::move(point.trial.state), {.normal = normal ? &*normal : nullptr});
    internal::check_for_missed_slip(context.path.state(), point.trial.state);
    point.is_solved = true;
    point.normal = std::move(normal);

    return guess;
  }

  PathPoint
  Path::solve(PathPoint guess)
  {
    return solve_in(std::move(guess), {});
  }

  PathPoint
  Path::solve(PathPoint guess, const Direction &normal)
  {
    check(normal);
    return solve_in(std::move(guess), normal);
  }

  void
  Path::accept(PathPoint point)
  {
    accept(std::move(point), {});
  }

  void
  Path::accept(PathPoint point, const Acceptance &how)
  {
    if (!checked(point).is_solved)
      throw Error("An analysis accepts a point that Path::solve() has not found.");
    while (const std::optional<MeshChange> change =
             how.refine_meshes ? refine_for(point) : std::nullopt)
    {
      const std::optional<Direction> &normal = point.implementation->normal;
      point = solve_in((*change)(point), normal ? std::optional((*change)(*normal)) : std::nullopt);
    }

    // The estimates are those of the last factorization.
    if (context.path.settings.report_condition_numbers)
      require_tangent_at(point);
    context.path.accept(std::move(point.implementation->trial), how.warn_of_instability ?
                                                                  internal::Instability::warned_of :
                                                                  internal::Instability::expected);
  }

  void
  Path::count_cut()
  {
    ++context.path.effort.n_cuts;
  }

  std::optional<MeshChange>
  Path::refine_for(PathPoint &point)
  {
    PathPoint::Implementation &given = checked(point);
    std::optional<internal::StateTransfer> transfer = context.path.refine_for(given.trial);
    if (!transfer)
      return {};
    return MeshChange({std::move(*transfer), given.made_on, context.path.shared_structure()});
  }

  void
  Path::correct(const PathPoint &point)
  {
    if (!checked(point).is_solved)
      throw Error("An analysis corrects its path by a point that Path::solve() has not found.");
    context.path.correct_state(point.implementation->trial.state);
  }

  void
  Path::factorize(PathPoint &point)
  {
    PathPoint::Implementation &given = checked(point);
    context.path.switcher().prepare_for(given.trial.state);
    given.trial.outcome.inertia = context.path.newton().factorize_at(given.trial.state);
    given.trial.factorization = context.path.newton().factorization_number();
  }

  void
  Path::require_tangent_at(const PathPoint &point)
  {
    PathPoint::Implementation &given = checked(point);
    internal::Newton &newton = context.path.newton();
    if (given.trial.factorization == newton.factorization_number())
      return;
    internal::State copy = given.trial.state;
    context.path.switcher().prepare_for(copy);
    newton.factorize_at(copy);
    given.trial.factorization = newton.factorization_number();
  }

  Direction
  Path::rate(const PathPoint &point)
  {
    require_tangent_at(point);
    return context.path.newton().rate(point.implementation->trial.state);
  }

  Direction
  Path::rate(const PathPoint &point, const double load_factor)
  {
    require_tangent_at(point);
    internal::State state = point.implementation->trial.state;
    state.instant.load_factor = load_factor;
    return context.path.newton().rate(state);
  }

  Direction
  Path::respond_to(const PathPoint &point, const Direction &pattern)
  {
    check(pattern);
    require_tangent_at(point);
    const internal::Structure &structure = context.path.structure();
    std::vector<double> forces(structure.scales.size());
    for (std::size_t i = 0; i < forces.size(); ++i)
      forces[i] =
        pattern.values[structure.owned_places[i]] / structure.scales[i] / structure.scales[i];
    return context.path.newton().respond_to(point.implementation->trial.state, forces);
  }

  BucklingModes
  Path::find_buckling_modes(const unsigned int n)
  {
    internal::Buckling found = internal::find_buckling_modes(context.path, n);
    context.warnings.warn_of_meshes(
      found.coarse_members, "some elements are too long for the buckling modes, whose factors may "
                            "be over 2 % too high.");
    return std::move(found.solution);
  }

  double
  Path::dot(const Direction &a, const Direction &b) const
  {
    check(a);
    check(b);
    return context.path.structure().scaled_dot(a.values, b.values);
  }

  double
  Path::largest_entry(const Direction &direction) const
  {
    check(direction);
    return context.path.structure().largest_scaled(direction.values);
  }

  Direction
  Path::joint_pattern(const unsigned int joint, const unsigned int component) const
  {
    if (joint >= model().joints.size() || component >= 6)
      throw Error(fmt::format("There is no component {} of a joint number {}.", component, joint));
    const internal::Structure &structure = context.path.structure();
    Direction pattern = structure.zero_direction();
    if (structure.relevant_dofs.is_element(6 * joint))
      pattern.values[structure.first_local_dof(joint) + component] =
        component < 3 ? structure.typical_length * structure.typical_length : 1;
    return pattern;
  }

  Direction
  Path::random_pattern(const unsigned int seed) const
  {
    return context.path.structure().random_pattern(seed);
  }

  void
  Path::report_step()
  {
    context.report_step();
  }

  const Results &
  Path::results() const
  {
    return context.recorder.results();
  }

  Direction
  Path::add_mode(const PathPoint &origin, Direction mode)
  {
    check(mode);
    Direction scaled = context.path.structure().zero_direction();
    scaled.values =
      context.recorder.add_mode(checked(origin).trial.state, std::move(mode.values)).values;
    return scaled;
  }

  void
  Path::add_buckling_factor(const double factor)
  {
    context.recorder.add_buckling_factor(factor);
  }

  void
  Path::add_critical_point(const CriticalPoint &point)
  {
    if (std::ranges::any_of(point.modes, [&](const unsigned int mode)
                            { return mode >= results().modes.size(); }))
      throw Error("A critical point names a mode that has not been added.");
    context.recorder.add_critical_point(point);
  }

  bool
  Path::is_on_plateau() const
  {
    return context.path.yielding().is_on_plateau();
  }

  std::string
  Path::declare_collapse()
  {
    return context.path.yielding().declare_collapse(model());
  }

  void
  Path::check_units()
  {
    internal::advise_on_units(context.path, context.log);
  }

  void
  Path::keep_in_checkpoints(const std::function<void(Checkpoint &)> &keep)
  {
    if (!keep)
      return context.checkpoints.keep_analysis({});
    context.checkpoints.keep_analysis(
      [this, keep](internal::StateArchive &states)
      {
        if (states.archive.is_reading() ? internal::Stepping::is_in(states.archive) :
                                          stepping != nullptr)
          stepper().keep(states);
        if (time_stepper)
          time_stepper->keep(states);
        Checkpoint checkpoint(states);
        keep(checkpoint);
      });
  }

  void
  Path::pause()
  {
    context.path.pause();
  }
} // namespace Tenon
