#include <tenon/analysis/analysis.h>
#include <tenon/base/parameter_set.h>

namespace Tenon::internal
{
  /// Raises the load factor to 1 in equal reported steps.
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
      parameters.add("Start from beams", start_from_beams,
                     "Whether a model of mostly bricks starts each step from the same model solved "
                     "in beams. Where that fails, it goes on without them.");
    }

    void
    run(Path &path) const override
    {
      path.set_stepping({.largest_step = 1. / n_steps, .start_from_beams = start_from_beams});

      // The count of the reported steps is all that it takes to go on.
      path.keep_in_checkpoints([](Checkpoint &) {});
      path.pause();
      for (unsigned int step = path.results().steps + 1; step <= n_steps; ++step)
      {
        path.advance_to(1. * step / n_steps);
        path.report_step();
        path.pause();
      }
    }

  private:
    unsigned int n_steps = 10;
    bool start_from_beams = true;
  };

  TENON_REGISTER_PLUGIN(
    Analysis,
    StaticAnalysis,
    "static",
    "Raises all loads and prescribed motions together, from load factor 0 to 1.");
} // namespace Tenon::internal
