#pragma once

#include "path/beam_guide.h"

namespace Tenon::internal
{
  /// Path::advance_to(): a LoadStepper, led by a BeamGuide for as long as that succeeds.
  class Stepping
  {
  public:
    Stepping(EquilibriumPath &path, Log &log, double largest_step, bool start_from_beams);

    /// Throws an AnalysisError if it cannot get there. Collective.
    void advance_to(double load_factor);

    void keep(StateArchive &states);

    /// Whether keep() has written to an archive.
    static bool is_in(const Archive &archive);

  private:
    LoadStepper stepper;
    std::unique_ptr<BeamGuide> guide;
  };
} // namespace Tenon::internal
