#include <tenon/base/parameter_set.h>

#include "analysis/inertial_analysis.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// Reports the lowest free vibrations about the equilibrium under the loads.
  class FrequencyAnalysis : public InertialAnalysis
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Modes", n_modes, "How many of the lowest natural frequencies are found.")
        .at_least(1)
        .at_most(500);
    }

    void
    run(Path &path) const override
    {
      path.find_equilibrium();
      VibrationModes found = path.find_vibration_modes(n_modes);
      if (found.modes.size() < n_modes)
        path.log().print(
          fmt::format("Note: the model has only {} of the {} modes that are asked for.",
                      found.modes.size(), n_modes));
      found.modes.resize(std::min<std::size_t>(found.modes.size(), n_modes));
      path.add_vibrations(found);
      path.report_step();
    }

  private:
    unsigned int n_modes = 10;
  };

  TENON_REGISTER_PLUGIN(Analysis,
                        FrequencyAnalysis,
                        "frequencies",
                        "The natural frequencies and modes about the equilibrium under the loads, "
                        "with their effective masses.");
} // namespace Tenon::internal
