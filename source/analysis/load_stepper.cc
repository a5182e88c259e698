#include <tenon/base/exceptions.h>

#include "analysis/load_stepper.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Relative to the load factor: how far failing and suspect steps are cut.
    constexpr double smallest_step = 1e-4;
    constexpr double smallest_suspect_step = 4e-3;
    constexpr double smallest_anchoring_step = 1e-2;
    constexpr double smallest_load_factor = 1e-5;
  } // namespace

  LoadStepper::LoadStepper(EquilibriumPath &path, const double largest_step)
    : path(path)
    , largest(std::min(largest_step, path.largest_load_step()))
    , size(largest)
    , anchor(path.state())
  {
  }

  void
  LoadStepper::advance_to(const double target)
  {
    while (reached() < target)
    {
      const double stop = path.next_stop(reached());
      const double end = stop < target - 1e-7 ? stop : target;
      const double remaining = end - reached();
      const double n_parts = std::ceil(remaining / size * (1 - 1e-9));
      const bool accepted = attempt(n_parts > 1 ? reached() + remaining / n_parts : end, end);
      if (!accepted)
        path.count_cut();
      size = accepted ? std::min(growth * size, largest) : remaining / n_parts / 2;
      growth = accepted ? std::min(2 * growth, 8.) : 1;
    }
  }

  double
  LoadStepper::reached() const
  {
    return path.state().load_factor;
  }

  bool
  LoadStepper::attempt(const double load_factor, const double target)
  {
    const double relative_step =
      (load_factor - reached()) / std::max(reached(), smallest_load_factor);
    try
    {
      EquilibriumPath::Trial trial = path.try_load_factor(load_factor, path.state());

      // Newton's method finds some equilibrium, not always the one on the path. Signs of that
      // are a loss of stability, and a solution much further away than the tangent predicted.
      const double distance = trial.state.distance_to(path.state());
      const bool jumps = !path.structure.is_path_dependent &&
                         distance > 3 * trial.outcome.predicted_distance && distance > 1e-6;
      const bool destabilizes = path.inertia().is_stable() && !trial.outcome.inertia.is_stable();
      if ((jumps || destabilizes) && relative_step > smallest_suspect_step)
        return false;
      if (relative_step > smallest_anchoring_step)
        anchor = path.state();
      accept(std::move(trial), jumps);
      return true;
    }
    catch (const StepFailure &failure)
    {
      if (relative_step > smallest_step)
        return false;
      if (leap_towards(target))
        return true;
      throw AnalysisError(
        fmt::format("No equilibrium was found beyond the load factor {:.6g}, even in tiny "
                    "steps: {}. The load may exceed what the structure can carry; if so, "
                    "prescribe a displacement, or use \"arc length\". Otherwise refine the mesh.",
                    reached(), failure.what()));
    }
  }

  bool
  LoadStepper::leap_towards(const double target)
  {
    for (const double reach : {0.25, 0.5, 1., 2., 4.})
      try
      {
        const double length = reach * (reached() - anchor.load_factor);
        if (length == 0 || path.structure.is_path_dependent || length > path.largest_load_step())
          return false;
        accept(path.try_load_factor(std::min(reached() + length, target), anchor), true);
        size = length;
        return true;
      }
      catch (const StepFailure &)
      {
        path.count_cut();
      }
    return false;
  }

  void
  LoadStepper::accept(EquilibriumPath::Trial trial, const bool jumps)
  {
    if (jumps)
      path.log.warn(
        fmt::format("the structure snaps to another equilibrium near the load factor {:.4g}. "
                    "An \"arc length\" analysis shows the path between.",
                    reached()));
    has_snapped = has_snapped || jumps;
    path.accept(std::move(trial));
  }
} // namespace Tenon::internal
