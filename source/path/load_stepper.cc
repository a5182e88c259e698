#include <tenon/base/exceptions.h>

#include "path/load_stepper.h"
#include "path/slip_check.h"
#include "path/unit_advice.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// A failing step is cut down to this share of the load factor before the analysis gives up.
    constexpr double smallest_step = 1e-4;

    /// A step that loses stability, or one that jumps, is cut down to these shares before it is
    /// believed. They set how well the place is known.
    constexpr double smallest_suspect_step = 4e-3;
    constexpr double smallest_jumping_step = 5e-4;

    /// A step of at least this share starts far enough from a limit point to leap from there.
    constexpr double smallest_anchoring_step = 1e-2;

    /// The shares are taken of this load factor while the path is still nearer to rest.
    constexpr double smallest_load_factor = 1e-5;

    /// A solution this many times as far as the tangent predicted has left the path, unless its
    /// scaled distance is too small to matter.
    constexpr double jumping_ratio = 3;
    constexpr double negligible_jump = 1e-6;

    /// A guess that needs a larger correction than this share of its step may lead off the path.
    constexpr double largest_correction = 0.1;

    /// After a cut the step keeps its size once, and then grows ever faster, up to this factor.
    constexpr double fastest_growth = 8;

    /// A linkage is free of stress, so nothing tells when a long step lands on its mirror image.
    constexpr double largest_hinge_turn = 0.15;

    double
    hinge_turn(const Structure &structure, const State &from, const State &to)
    {
      double angle = 0;
      for (const PlacedConstraint &placed : structure.constraints)
      {
        const std::vector<Constraint::Quantity> &own = placed.layout.own_unknowns;

        for (std::size_t k = 0; k < own.size() && placed.role != PlacedConstraint::Role::splice;
             ++k)
          if (const unsigned int i = placed.own_unknown(k).local;
              own[k] == Constraint::Quantity::angle)
            angle = std::max(angle, std::abs(to.values[i] - from.values[i]));
      }
      return dealii::Utilities::MPI::max(angle, structure.communicator);
    }
  } // namespace

  LoadStepper::LoadStepper(EquilibriumPath &path, Log &log, const double largest_step)
    : PathObserver(path)
    , log(log)
    , predictor(path)
    , plastic(path)
    , largest(std::min(largest_step, path.schedules().largest_load_step))
    , size(largest)
    , is_at_rest(path.structure().largest_scaled(path.state().values) == 0)
  {
    if (const double n_steps = 1 / path.schedules().largest_load_step; n_steps > 1e4)
      log.warn(fmt::format("a prescribed rotation is so large that it takes {:.0f} load steps. "
                           "Rotations are in radians.",
                           n_steps));
  }

  void
  LoadStepper::advance_to(const double target)
  {
    while (reached() < target)
    {
      path.pause();
      plastic.stop_on_plateau();
      const double stop = path.schedules().next_stop(reached());
      const double end = stop < target - ScheduleSurvey::resolution ? stop : target;
      if (const double before = reached();
          plastic.should_lead(n_failures) && plastic.push_towards(end))
      {
        n_failures = 0;
        size = std::min(2 * (reached() - before), largest);
        continue;
      }
      const double remaining = end - reached();
      const double n_parts = std::ceil(remaining / size * (1 - 1e-9));
      const bool accepted = attempt(n_parts > 1 ? reached() + remaining / n_parts : end, end);
      n_failures = accepted ? 0 : n_failures + 1;
      if (!accepted)
        ++path.effort.n_cuts;
      if (is_at_rest)
        judge_start(accepted);
      size = accepted ? std::min(growth * size, largest) : remaining / n_parts / 2;
      size = std::min(size, std::max(smooth_size, size / 8));
      growth = accepted ? std::min(2 * growth, fastest_growth) : 1;
    }
  }

  void
  LoadStepper::refine_for(Trial &trial)
  {
    while (std::optional<StateTransfer> transfer = path.refine_for(trial))
    {
      State guess = (*transfer)(trial.state);
      transfer.reset();
      const Newton::Options options{.may_round_inertia = guess.load_factor() < 1};
      trial = path.try_from(std::move(guess), options);
    }
  }

  void
  LoadStepper::meshes_changed(const StateTransfer &transfer)
  {
    if (anchor)
      anchor = transfer(*anchor);
  }

  void
  LoadStepper::judge_start(const bool accepted)
  {
    const double moved = path.structure().largest_scaled(path.state().values);
    if (!accepted || moved > 5 * reached())
      advise_on_units(path, log);
    is_at_rest = accepted && moved == 0;
  }

  void
  LoadStepper::keep(StateArchive &states)
  {
    states.archive.keep("stepper/size", size);
    states.archive.keep("stepper/growth", growth);
    states.archive.keep("stepper/smooth size", smooth_size);
    states.keep("stepper/anchor", anchor ? *anchor : anchor.emplace(path.state().packed()));
    predictor.keep(states);
    plastic.keep(states);
    if (path.structure().can_yield)
      states.archive.keep("stepper/failures", n_failures);
  }

  double
  LoadStepper::reached() const
  {
    return path.state().load_factor();
  }

  Trial
  LoadStepper::solve_for(const double load_factor)
  {
    // Short of the end, the next step would show an instability that this one has just missed.
    Newton::Options options{.may_round_inertia = load_factor < 1};
    try
    {
      if (std::optional<StepPredictor::Guess> guess = predictor.guess(load_factor))
      {
        options.largest_first_increment = largest_correction * guess->distance;
        Trial trial = path.try_from(std::move(guess->state), options);
        trial.outcome.predicted_distance = guess->distance;
        trial.outcome.turns_back = false;
        return trial;
      }
    }
    catch (const StepFailure &)
    {
      options.largest_first_increment = std::numeric_limits<double>::infinity();
    }
    return path.try_load_factor(load_factor, path.state(), options);
  }

  bool
  LoadStepper::attempt(const double load_factor, const double target)
  {
    const double relative_step =
      (load_factor - reached()) / std::max(reached(), smallest_load_factor);
    try
    {
      Trial trial = solve_for(load_factor);
      if (relative_step > smallest_step)
        check_for_missed_slip(path.state(), trial.state);

      // Newton's method finds some equilibrium, not always the one on the path. Signs of that
      // are a loss of stability, and a solution much further away than the tangent predicted, or
      // on the other side, as when a column is bent against its bow.
      const double distance = trial.state.distance_to(path.state());
      const bool jumps =
        !path.structure().is_path_dependent && !trial.outcome.has_corner && !yields(trial) &&
        (distance > jumping_ratio * trial.outcome.predicted_distance || trial.outcome.turns_back) &&
        distance > negligible_jump;
      const auto destabilizes = [&]
      { return path.inertia().is_stable() && !trial.outcome.inertia.is_stable(); };
      const double turn =
        trial.outcome.has_corner ? 0 : hinge_turn(path.structure(), path.state(), trial.state);
      smooth_size = 0.8 * largest_hinge_turn / turn * (load_factor - reached());
      if (((destabilizes() || turn > largest_hinge_turn) &&
           relative_step > smallest_suspect_step) ||
          ((jumps || plastic.is_too_long(trial.state)) && relative_step > smallest_jumping_step))
        return false;
      refine_for(trial);
      if ((destabilizes() && relative_step > smallest_suspect_step) ||
          (plastic.is_too_long(trial.state) && relative_step > smallest_jumping_step))
        return false;
      if ((relative_step > smallest_anchoring_step && !path.structure().can_yield) || !anchor)
        anchor = path.state().packed();
      accept(std::move(trial), jumps);
      return true;
    }
    catch (const MissedSlip &slip)
    {
      ++path.effort.n_cuts;
      return attempt(std::lerp(reached(), load_factor, slip.share), target);
    }
    catch (const StepFailure &failure)
    {
      if (relative_step > smallest_step)
        return false;
      if (leap_towards(target))
        return true;
      if (path.structure().is_path_dependent && !path.newton().solver.redundant_rows().empty())
        throw AnalysisError(fmt::format(
          "No equilibrium was found beyond the load factor {:.6g}: {}. With redundant constraints, "
          "the forces that press on friction may be undetermined. Release the directions that "
          "are held twice, or make a part flexible.",
          reached(), failure.what()));
      throw AnalysisError(fmt::format(
        "No equilibrium was found beyond the load factor {:.6g}, even in tiny "
        "steps: {}. The load may exceed what the structure{} can carry; if so, "
        "prescribe a displacement, or use \"arc length\". Otherwise refine the mesh.{}",
        reached(), failure.what(), path.structure().is_path_dependent ? ", or its friction," : "",
        blame_units(path)));
    }
  }

  bool
  LoadStepper::yields(const Trial &trial) const
  {
    return path.structure().can_yield &&
           (path.yielding().has_yielded() || Utilization::of(trial.state, 1).value > 1);
  }

  bool
  LoadStepper::has_history() const
  {
    return path.structure().can_yield ||
           dealii::Utilities::MPI::logical_or(path.structure().n_history > 0,
                                              path.structure().communicator);
  }

  bool
  LoadStepper::leap_towards(const double target)
  {
    if (!anchor)
      return false;
    for (const double reach : {0.25, 0.5, 1., 2., 4.})
      try
      {
        const double length = reach * (reached() - anchor.value().load_factor());
        if (length <= 0 || path.structure().is_path_dependent || has_history() ||
            length > path.schedules().largest_load_step)
          return false;
        Trial trial =
          path.try_load_factor(std::min(reached() + length, target), anchor.value().unpacked());
        refine_for(trial);
        accept(std::move(trial), true);
        size = length;
        return true;
      }
      catch (const StepFailure &)
      {
        ++path.effort.n_cuts;
      }
    return false;
  }

  void
  LoadStepper::accept(Trial trial, const bool jumps)
  {
    if (jumps)
      log.warn(fmt::format("the structure snaps, or nearly does, near the load factor {:.4g}. "
                           "An \"arc length\" analysis shows the path between.",
                           reached()));
    has_snapped = has_snapped || jumps;
    path.accept(std::move(trial));
    if (jumps)
      predictor.forget();
  }
} // namespace Tenon::internal
