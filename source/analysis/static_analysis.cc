#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "analysis/equilibrium_path.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  class StaticAnalysis : public Analysis
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters
        .add(
          "Steps", n_steps,
          "How many equal load steps are reported. A step is cut into smaller ones where needed.")
        .at_least(1)
        .at_most(1e6);
    }

    void
    run(EquilibriumPath &path) const override
    {
      const double largest = std::min(1. / n_steps, path.largest_load_step());
      double size = largest;
      double growth = 1;
      for (unsigned int step = 1; step <= n_steps; ++step)
      {
        const double target = 1. * step / n_steps;
        while (path.state().load_factor < target)
        {
          const double remaining = target - path.state().load_factor;
          const double n_parts = std::ceil(remaining / size * (1 - 1e-9));
          const bool accepted =
            attempt(path, n_parts > 1 ? path.state().load_factor + remaining / n_parts : target);
          size = accepted ? std::min(growth * size, largest) : remaining / n_parts / 2;
          growth = accepted ? std::min(2 * growth, 8.) : 1;
        }
        path.report_step();
      }
    }

  private:
    /// Relative to the load factor: a step that fails is cut this far, and one that is suspect this
    /// far.
    static constexpr double smallest_step = 1e-4;
    static constexpr double smallest_suspect_step = 4e-3;
    static constexpr double smallest_load_factor = 1e-5;

    /// Move the path to the load factor, or return false to ask for a smaller step.
    static bool
    attempt(EquilibriumPath &path, const double load_factor)
    {
      const double start = path.state().load_factor;
      const double relative_step = (load_factor - start) / std::max(start, smallest_load_factor);
      try
      {
        EquilibriumPath::Trial trial = path.try_load_factor(load_factor);

        // Newton's method finds some equilibrium, not always the one on the path. Signs of that are
        // a loss of stability, and a solution much further away than the tangent predicted.
        const double distance = trial.state.distance_to(path.state());
        const bool jumps = distance > 3 * trial.outcome.predicted_distance && distance > 1e-6;
        const bool destabilizes = path.inertia().is_stable() && !trial.outcome.inertia.is_stable();
        if ((jumps || destabilizes) && relative_step > smallest_suspect_step)
          return false;
        if (jumps)
          path.log.warn(fmt::format(
            "the structure snaps to a distant equilibrium between the load factors {:.4g} and "
            "{:.4g}. Prescribe a displacement instead of a load to see the path between.",
            start, load_factor));
        path.accept(std::move(trial));
        return true;
      }
      catch (const StepFailure &failure)
      {
        if (relative_step > smallest_step)
          return false;
        throw AnalysisError(
          fmt::format("No equilibrium was found beyond the load factor {:.6g}, even in tiny steps: "
                      "{}. The load may exceed what the structure can carry; if so, prescribe a "
                      "displacement instead. Otherwise refine the mesh.",
                      start, failure.what()));
      }
    }

    unsigned int n_steps = 10;
  };

  TENON_REGISTER_PLUGIN(
    Analysis,
    StaticAnalysis,
    "static",
    "Raises all loads and prescribed motions together, from load factor 0 to 1.");
} // namespace Tenon::internal
