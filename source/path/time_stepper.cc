#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "base/text.h"
#include "base/vector_at.h"
#include "measure/mesh_review.h"
#include "path/initial_velocities.h"
#include "path/time_start.h"
#include "path/time_stepper.h"
#include "structure/masses.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// The length of a settling step against a reported one. Their error is of its square.
    constexpr double share_of_settling = 1e-3;
    constexpr unsigned int n_settling_steps = 3;

    /// A kink of the loads that lies within this share of a step from its end is taken to lie
    /// there.
    constexpr double resolution_of_kinks = 1e-2;
    constexpr double resolution_of_jumps = share_of_settling / 2;

    /// A failing step is cut down to this share before the analysis gives up.
    constexpr double shortest_time_step = 1e-4;

    /// The meshes are reviewed this often, but not before the first waves have spread.
    constexpr unsigned int n_mesh_reviews = 40;
    constexpr unsigned int fewest_steps_between_reviews = 10;

    std::vector<double>
    times_factor(const double factor, std::vector<double> numbers)
    {
      VectorXd::Map(numbers.data(), length_of(numbers)) *= factor;
      return numbers;
    }

    /// Whether friction has stopped, started or turned back.
    bool
    has_friction_switched(const PlacedConstraint &placed, const State &start, const State &end)
    {
      const auto *link = dynamic_cast<const LinkConstraint *>(placed.constraint.get());
      if (link == nullptr)
        return false;
      const Constraint::State before = start.of_constraint(placed);
      const Constraint::State after = end.of_constraint(placed);
      const bool slips = link->motion(after).relative.is_slipping;
      bool turns = false;
      for (std::size_t k = 0; k < after.own_unknowns.size(); ++k)
        turns = turns || (placed.layout.own_unknowns[k] == Constraint::Quantity::force &&
                          before.own_unknowns[k] * after.own_unknowns[k] <
                            -1e-12 * as_vector(after.own_unknowns).squaredNorm());
      return slips != link->motion(before).relative.is_slipping || (slips && turns);
    }
  } // namespace

  TimeStepper::TimeStepper(EquilibriumPath &path,
                           Recorder &recorder,
                           PathWarnings &warnings,
                           Log &log,
                           const Path::TimeStepping &settings)
    : path(path)
    , recorder(recorder)
    , warnings(warnings)
    , log(log)
    , settings(settings)
    , method(settings.spectral_radius)
    , nominal(settings.duration / settings.n_steps)
    , size(std::min(nominal, path.schedules().largest_load_step))
  {
  }

  void
  TimeStepper::start()
  {
    go_to_start(path, log, settings);
    account.open(path.newton().system, path.state());

    n_settling = n_settling_steps;
  }

  double
  TimeStepper::time() const
  {
    return path.state().instant.time.value();
  }

  double
  TimeStepper::next_stop(const double target) const
  {
    double stop = target;
    const ScheduleSurvey &survey = path.schedules();
    for (const auto &[corners, resolution] : {std::pair(&survey.time_corners, resolution_of_kinks),
                                              std::pair(&survey.time_jumps, resolution_of_jumps)})
      if (const auto next = std::ranges::upper_bound(*corners, time() + resolution * nominal);
          next != corners->end() && *next < target - resolution * nominal)
        stop = std::min(stop, *next);
    return stop;
  }

  void
  TimeStepper::advance_to(const double target)
  {
    const double interval =
      std::max(settings.duration / n_mesh_reviews, fewest_steps_between_reviews * nominal);
    while (time() < target)
    {
      if (time() >= (n_reviews + 1) * interval)
      {
        ++n_reviews;
        review_meshes();
      }
      path.pause();
      const double start = time();
      const double remaining = (n_settling > 0 ? target : next_stop(target)) - start;
      const double n_parts =
        n_settling > 0 ?
          std::max<double>(n_settling, std::round(remaining / (share_of_settling * nominal))) :
          std::ceil(remaining / size * (1 - 1e-6));
      const double end = start + remaining / n_parts;
      const bool is_last = n_parts == 1 && remaining == target - start;
      try
      {
        step_to(is_last ? target : end, is_last);
        size = std::min({std::exchange(n_failures, 0) > 0 ? size : 1.5 * size, nominal,
                         path.schedules().largest_load_step});
      }
      catch (const StepFailure &failure)
      {
        ++path.effort.n_cuts;
        size = (end - start) / 2;
        if (++n_failures > 1 && (n_settling > 0 || size < shortest_time_step * nominal))
        {
          tell_recorder();
          throw AnalysisError(
            fmt::format("The motion cannot be followed beyond the time {:.6g}, even in tiny steps: "
                        "{}. Parts without mass follow their loads at once, so they must be "
                        "stable. Give them a Density, or bring the loads on gradually.",
                        start, failure.what()));
        }
      }
    }
    tell_recorder();
    if (target >= settings.duration)
      account.review(log, settings.n_steps);
  }

  std::shared_ptr<const TimeStep>
  TimeStepper::plan(const double end, const double share_of_lags) const
  {
    // Just after settling there is no trend, so that step has no bias either.
    const State &start = path.state();
    const double length = end - time();
    const double bias = n_settling > 0 ? 0.5 : n_smooth > 0 ? method.bias : 0;
    auto step =
      std::make_shared<TimeStep>(TimeStep{start.packed(),
                                          end,
                                          {length, bias, settings.stiffness_damping / length},
                                          settings.mass_damping,
                                          {1, n_settling > 0 ? end : end - length / 2},
                                          !holds_contacts});

    const double factor = n_settling == 0 ? share_of_lags * bias * length : 0;
    const auto lags = [&](const std::vector<double> &trends, const std::size_t n)
    { return factor > 0 ? times_factor(factor, trends) : std::vector<double>(n); };
    step->value_lags = lags(value_trends, start.values.size());
    step->velocity_lags = lags(velocity_trends, start.values.size());
    step->strain_lags = lags(strain_trends, start.cell_variables.size());
    return step;
  }

  State
  TimeStepper::guess_for(const double end) const
  {
    State guess = path.state();
    const Structure &structure = path.structure();
    if (n_settling > 0 || n_failures > 1)
      return guess;

    // The mean velocities go on in a straight line. Forces and the openings of gaps stay.
    const double length = end - time();
    const double reach = n_smooth > 0 ? (length + lengths[0]) / (lengths[0] + lengths[1]) : 0;
    Direction step = structure.zero_direction();
    for (std::size_t i = 0; i < step.values.size(); ++i)
      step.values[i] = length * (rates[0][i] + reach * (rates[0][i] - rates[1][i]));
    for (const PlacedConstraint &placed : structure.constraints)
      for (std::size_t k = 0; k < placed.layout.own_unknowns.size(); ++k)
        if (placed.layout.own_unknowns[k] == Constraint::Quantity::force)
          step.values[placed.own_unknown(k).local] = 0;

    // An increment turns a joint by its arc tangent, and a Cayley vector by twice that of its half.
    for (std::size_t j = 0; j < guess.rotations.size(); ++j)
      if (auto turn = Eigen::Vector3d::Map(&step.values[6 * j + 3]); turn.squaredNorm() < 2)
        turn /= 1 - turn.squaredNorm() / 4;

    // The strains go on by themselves, since those of the guessed positions would hold a false
    // stretch.
    for (std::size_t k = 0; k < guess.cell_variables.size() && n_smooth > 0; ++k)
      guess.cell_variables[k] += length * strain_trends[k];
    collectively(structure.communicator, [&] { guess.add(step); });
    return guess;
  }

  Trial
  TimeStepper::solve(State guess, const double end, const double share_of_lags)
  {
    TimeStep::attach(plan(end, share_of_lags), guess);
    const bool is_exacting = n_settling > 0 || method.bias == 0 ||
                             (settings.mass_damping + settings.stiffness_damping == 0 &&
                              path.schedules().is_steady(time(), end));
    Trial trial =
      path.try_from(std::move(guess), {.may_round_inertia = true, .judges_by_step = is_exacting});
    for (std::size_t j = 0; j < trial.state.rotations.size(); ++j)
    {
      const Vector3 turning = trial.state.step->end_turning(trial.state, j);
      std::copy_n(turning.begin_raw(), 3, &trial.state.velocities[6 * j + 3]);
    }
    return trial;
  }

  bool
  TimeStepper::has_switched(const Trial &trial) const
  {
    const Structure &structure = path.structure();
    const Gaps &gaps = path.switcher().gaps;
    const auto switches = [&](const PlacedConstraint &placed)
    {
      return placed.layout.is_path_dependent &&
             has_friction_switched(placed, path.state(), trial.state);
    };
    return (!gaps.empty() && gaps.settings(trial.state) != gaps.settings(path.state())) ||
           (structure.is_path_dependent &&
            dealii::Utilities::MPI::logical_or(std::ranges::any_of(structure.constraints, switches),
                                               structure.communicator));
  }

  void
  TimeStepper::step_to(double end, const bool is_reported)
  {
    // The lags make the damping one of second order, but may give back more than the bias takes.
    // While no load changes, they are cut down until the energy cannot grow.
    const bool limits_lags =
      n_settling == 0 && n_smooth > 0 && method.bias > 0 && path.schedules().is_steady(time(), end);
    const double drift = neutral_shares[0] - neutral_shares[1];
    double share =
      limits_lags ? std::clamp(neutral_shares[0] + drift - std::abs(drift) / 2, 0., 1.) : 1;
    Trial trial = solve(guess_for(end), end, share);
    if (refine_for(trial))
      return;

    // What is reported after a switch should have settled, so room is left for that.
    const bool switches = n_settling == 0 && has_switched(trial);
    const double settling_time = n_settling_steps * share_of_settling * nominal;
    if (switches && is_reported && end - time() > 3 * settling_time)
      trial = solve(std::move(trial.state), end -= settling_time, share);

    StepEnergy energy(path.newton().system, trial.state);
    const auto neutral_share = [&]
    {
      constexpr double ample = 1.5;
      const double available = share * (energy.taken + std::max(energy.dissipated, 0.));
      return available < ample * energy.given_back ? available / energy.given_back :
             share > 0                             ? ample :
                                                     1;
    };
    for (unsigned int attempt = 0;
         limits_lags && share > 0 &&
         energy.numerical() + std::max(energy.dissipated, 0.) < -1e-13 * account.scale;
         ++attempt)
    {
      share = attempt < 2 ? std::max(0., neutral_share() - (share - neutral_share()) / 2) : 0;
      trial = solve(std::move(trial.state), end, share);
      energy = {path.newton().system, trial.state};
    }
    neutral_shares = limits_lags ? std::array{neutral_share(),
                                              n_smooth > 1 ? neutral_shares[0] : neutral_share()} :
                                   std::array{1., 1.};

    const std::vector<double> &jumps = path.schedules().time_jumps;
    const auto n_jumps_up_to = [&](const double t)
    { return std::ranges::upper_bound(jumps, t + resolution_of_jumps * nominal); };
    const bool jumps_now = n_jumps_up_to(end) != n_jumps_up_to(time());
    account.add(energy, n_settling > 0 || switches);
    accept(std::move(trial));
    holds_contacts = switches;
    if (switches || jumps_now)
      n_settling = n_settling_steps;
  }

  void
  TimeStepper::remember_trends(const State &end)
  {
    const TimeStep &step = *end.step;
    const double length = step.weights.length;
    const std::vector<double> change = step.change_to(end);
    const auto follow = [&](std::vector<double> &trends, const std::size_t n, const auto &change_of)
    {
      trends.resize(n);
      for (std::size_t i = 0; i < n; ++i)
        trends[i] = n_smooth > 0 && n_settling == 0 ?
                      method.next_trend(trends[i], change_of(i), length) :
                      change_of(i) / length;
    };
    follow(value_trends, change.size(), [&](const std::size_t i) { return change[i]; });
    follow(velocity_trends, change.size(),
           [&](const std::size_t i) { return end.velocities[i] - step.start.velocities[i]; });
    follow(strain_trends, end.cell_variables.size(),
           [&, &before = path.state().cell_variables](const std::size_t k)
           { return end.cell_variables[k] - before[k]; });

    rates[1] = std::exchange(rates[0], times_factor(1 / length, change));
    rates[1].resize(change.size());
    lengths = {length, lengths[0]};
  }

  void
  TimeStepper::find_end_forces(State &end)
  {
    // The accelerations are smooth in space, but not against a ground that shakes.
    const Masses &masses = path.structure().masses();
    const VectorSchedule &ground = end.loads->ground_acceleration;
    const auto add_ground =
      [&](std::vector<double> &accelerations, const Instant &instant, const double sign)
    {
      if (!ground.is_zero())
        std::ranges::transform(accelerations, masses.translation(sign * ground(instant)),
                               accelerations.begin(), std::plus());
    };

    // A joint's angular acceleration does not follow from its unknowns, as the others do.
    Direction forces{end.accelerations, end.multipliers};
    for (std::size_t j = 0; j < end.rotations.size(); ++j)
    {
      const Vector3 rate = end.rotations[j](vector_at(end.velocities, 6 * j + 3) -
                                            vector_at(end.step->start.velocities, 6 * j + 3)) /
                           end.step->weights.length;
      std::copy_n(rate.begin_raw(), 3, &forces.values[6 * j + 3]);
    }
    add_ground(forces.values, end.step->load_instant, 1);
    if (n_settling > 0)
      end_forces.restart(forces);
    else
      forces = end_forces.after_step(std::move(forces), end.step->weights, method);
    add_ground(forces.values, end.instant, -1);
    end.accelerations = std::move(forces.values);
    end.multipliers = std::move(forces.multipliers);
  }

  void
  TimeStepper::accept(Trial trial)
  {
    if (time() == 0)
      if (const std::vector<std::string> names = joints_held_back(path.state(), trial.state);
          !names.empty())
        log.warn(fmt::format("supports or ties do not allow the velocities that are given at {}. "
                             "The motion starts with what is left of them after an impact.",
                             join(names, 6)));

    State end = trial.state;
    remember_trends(end);
    find_end_forces(end);
    end.step.reset();
    end.instant = {1, end.instant.time};
    solved = std::make_shared<State>(std::exchange(trial.state, std::move(end)));
    trial.is_reviewed = true;
    path.accept(std::move(trial), Instability::expected);

    n_smooth = n_settling > 0 ? 0 : n_smooth + 1;
    n_settling -= std::min(n_settling, 1U);
  }

  void
  TimeStepper::review_meshes()
  {
    // Errors that are this small against the largest motion so far do not count.
    constexpr double negligible_error = 3e-4;
    const State &state = path.state();
    MeshReview review(path.structure());
    review.add_yielding(state);
    review.add_state(state, path.magnitude_with(state), negligible_error);
    if (!refine(review))
      warnings.warn_of_meshes(
        review.coarse_members(),
        fmt::format("from {} on, some elements are too long for the deformation, and so too stiff.",
                    place_of(state)));
  }

  bool
  TimeStepper::refine_for(const Trial &trial)
  {
    if (trial.outcome.coarse_members.empty() && !path.structure().can_yield)
      return false;
    MeshReview review(path.structure());
    review.add_yielding(trial.state);
    review.add_coarse_members(trial.outcome.coarse_members);
    return refine(review);
  }

  bool
  TimeStepper::refine(const MeshReview &review)
  {
    const MeshReview::Verdict verdict = review.verdict();

    // Another mesh has another energy, which a motion that is to keep its own cannot take.
    const bool conserves = method.bias == 0 &&
                           settings.mass_damping + settings.stiffness_damping == 0 &&
                           path.schedules().is_steady(time() - nominal, time());
    if (!verdict.finer_meshes ||
        (conserves && !verdict.starts_yielding && !path.yielding().has_yielded()))
      return false;

    // The interpolated shape has false strains. They relax in a solve that leaves the accelerations
    // nearly as they are.
    solved.reset();
    path.change_meshes(*verdict.finer_meshes);
    State guess = path.state();
    guess.instant.acceleration_factor = 4 / (size * size);
    try
    {
      guess = path.try_from(std::move(guess)).state;
      guess.instant.acceleration_factor = 0;
      if (path.structure().can_yield)
        guess.accept();
      path.correct_state(guess);
    }
    catch (const StepFailure &)
    {
      ++path.effort.n_cuts;
    }
    account.remeasure(path.newton().system, path.state());
    n_settling = n_settling_steps;
    return true;
  }

  void
  TimeStepper::tell_recorder()
  {
    const Masses &masses = path.structure().masses();
    const auto [momentum, angular_momentum] =
      masses.resultant(masses.times(path.state().velocities), path.state());
    recorder.set_dynamics(
      {time(), settings.duration, settings.n_steps, account.energy, momentum, angular_momentum},
      solved);
  }

  void
  TimeStepper::keep(StateArchive &states)
  {
    Archive &archive = states.archive;
    Dynamics so_far{.energy = account.energy};
    keep_dynamics("time/dynamics", so_far, archive);
    account.energy = so_far.energy;
    account.keep(archive);
    archive.keep("time/size", size);
    archive.keep("time/failures", n_failures);
    archive.keep("time/settling", n_settling);
    archive.keep("time/holds contacts", holds_contacts);
    archive.keep("time/smooth", n_smooth);
    archive.keep("time/reviews", n_reviews);
    archive.keep("time/lengths", std::span(lengths));
    archive.keep("time/neutral shares", std::span(neutral_shares));

    // Settling starts all that follows anew.
    if (n_settling > 0)
      return;
    end_forces.keep(states);
    states.keep_unknowns("time/trend of unknowns", value_trends);
    states.keep_unknowns("time/trend of velocities", velocity_trends);
    states.keep_variables("time/trend of strains", strain_trends);
    states.keep_unknowns("time/last rates", rates[0]);
    states.keep_unknowns("time/rates before", rates[1]);
  }
} // namespace Tenon::internal
