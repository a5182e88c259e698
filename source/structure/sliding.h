#pragma once

#include "structure/state.h"

namespace Tenon::internal
{
  /// Return where and how the joints that slide along a body act on it, in the order of its links.
  std::vector<SlidingLoad> sliding_loads_on(const PlacedBody &placed, const State &state);

  /**
   * Throw if a joint has slid beyond an end of its member in a @p trial. That is a StepFailure
   * while a shorter step from the @p accepted state can get nearer to the end, and an AnalysisError
   * once the joint is there. Collective.
   */
  void keep_on_members(const State &accepted, const State &trial);

  /// Throw an InputError if a prescribed travel is too long for an analysis of first order, in
  /// which a joint acts where it starts. Collective.
  void refuse_long_travels(const Structure &structure);
} // namespace Tenon::internal
