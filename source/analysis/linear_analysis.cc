#include <tenon/analysis/analysis.h>
#include <tenon/base/exceptions.h>

namespace Tenon::internal
{
  /// Reports the equilibrium of first order as one step.
  class LinearAnalysis : public Analysis
  {
  public:
    void
    check(const Path &path) const override
    {
      if (!path.traits().is_proportional)
        throw InputError(
          "A linear analysis has no load steps, but some loads or prescribed motions "
          "are functions of the load factor. Give their final values.");
      if (path.traits().is_path_dependent)
        throw InputError("Friction depends on the path of the loads, which a linear analysis does "
                         "not follow. Use \"Type = static\".");
    }

    void
    run(Path &path) const override
    {
      path.solve_first_order();
      path.report_step();
    }

    bool
    follows_path() const override
    {
      return false;
    }

    bool
    is_first_order() const override
    {
      return true;
    }
  };

  TENON_REGISTER_PLUGIN(Analysis,
                        LinearAnalysis,
                        "linear",
                        "First order: the equilibrium of the shape at rest, as in a calculation by "
                        "hand. It tells nothing of stability.");
} // namespace Tenon::internal
