#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "path/plastic_stepper.h"
#include "structure/heating.h"

namespace Tenon::internal
{
  namespace
  {
    /// Steps after first yield add at most this share to the length of the path.
    constexpr double longest_plastic_step = 0.5;

    /// The step into first yield may overshoot it by this factor in the stress.
    constexpr double largest_overshoot = 1.5;

    /// See YieldTracker::elasticity(). Below this, the displacements set the steps.
    constexpr double soft_elasticity = 0.15;

    /// The bounds on those steps. The lower one sets how well a sharp peak is known.
    constexpr double longest_push = 0.25;
    constexpr double shortest_push = 1e-3;
  } // namespace

  PlasticStepper::PlasticStepper(EquilibriumPath &path)
    : PathObserver(path)
    , share(longest_push)
  {
  }

  bool
  PlasticStepper::is_too_long(const State &next) const
  {
    const YieldTracker &tracker = path.yielding();
    if (!path.structure().can_yield)
      return false;
    const bool is_long = next.distance_to(path.state()) >
                         longest_plastic_step * std::max(tracker.length, largest_free_strain(next));
    return tracker.has_yielded() ?
             is_long :
             is_long && Utilization::of(next, largest_overshoot).value > largest_overshoot;
  }

  bool
  PlasticStepper::should_lead(const unsigned int n_failures) const
  {
    // A structure may have no reserve at all beyond its first yield, and fail before any step has
    // shown that.
    const YieldTracker &tracker = path.yielding();
    return last_step && (tracker.has_yielded() ?
                           tracker.elasticity() < soft_elasticity || n_failures >= 3 :
                           n_failures >= 3 && Utilization::of(path.state(), 0.9).value > 0.9);
  }

  void
  PlasticStepper::accepting(const Trial &trial, const Instability /*instability*/)
  {
    const double reached = trial.state.load_factor();
    last_step.reset();
    if (path.structure().can_yield && reached > path.state().load_factor() &&
        reached < path.schedules().next_stop(path.state().load_factor()))
      last_step = trial.state - path.state();
  }

  void
  PlasticStepper::meshes_changed(const StateTransfer &transfer)
  {
    if (transfer.moves_history())
      last_step.reset();
    if (last_step)
      last_step = transfer(*last_step);
  }

  Trial
  PlasticStepper::solve_ahead(const double factor, Direction &normal)
  {
    State guess = path.state();
    const Direction step = factor * last_step.value();
    path.newton().system.predict(guess, step.values);
    collectively(path.structure().communicator, [&] { guess.add(step); });
    for (;;)
    {
      Trial trial = path.try_from(std::move(guess), {.normal = &normal});
      const std::optional<StateTransfer> transfer = path.refine_for(trial);
      if (!transfer)
        return trial;
      guess = (*transfer)(trial.state);
      normal = (*transfer)(normal);
    }
  }

  bool
  PlasticStepper::carries(const double load_factor)
  try
  {
    return !is_too_long(path.try_load_factor(load_factor, path.state()).state);
  }
  catch (const StepFailure &)
  {
    return false;
  }

  bool
  PlasticStepper::push_towards(const double target)
  {
    const double reached = path.state().load_factor();
    for (bool has_fallen = false; last_step; ++path.effort.n_cuts)
    {
      const double factor =
        share * path.yielding().length / path.structure().largest_scaled(last_step->values);
      if (!std::isfinite(factor))
        return false;
      try
      {
        Direction normal = *last_step;
        normal.load_factor = 0;
        Trial trial =
          solve_ahead(std::min(factor, 2 * (target - reached) / last_step->load_factor), normal);
        if (trial.state.load_factor() > target)
          return false;

        // Beyond a peak, a higher load would take the structure back.
        has_fallen =
          trial.state.load_factor() <= reached ||
          path.structure().scaled_dot(path.newton().rate(trial.state).values, normal.values) < 0;
        if (!has_fallen)
        {
          path.accept(std::move(trial));
          share = std::min(1.5 * share, longest_push);
          return true;
        }
      }
      catch (const StepFailure &)
      {
        // A shorter step is tried.
      }
      if (share < shortest_push && has_fallen && !carries(std::min(target, 1.02 * reached)))
        throw AnalysisError(path.yielding().declare_collapse(path.structure().model));
      if (share < shortest_push)
        break;
      share /= 3;
    }
    return false;
  }

  void
  PlasticStepper::stop_on_plateau()
  {
    if (path.state().load_factor() < 1 && path.yielding().is_on_plateau())
      throw AnalysisError(path.yielding().declare_collapse(path.structure().model));
  }

  void
  PlasticStepper::keep(StateArchive &states)
  {
    if (!path.structure().can_yield)
      return;
    bool has_step = last_step.has_value();
    states.archive.keep("stepper/share", share);
    states.archive.keep("stepper/has last step", has_step);
    if (has_step)
      states.keep("stepper/last step", last_step ? *last_step : last_step.emplace());
  }
} // namespace Tenon::internal
