#pragma once

#include "base/collective.h"
#include "structure/state.h"

namespace Tenon::internal
{
  /// The largest stress in each of this rank's bodies, with the body's part. Not collective.
  std::vector<Numbered<StressPeak>> own_stress_peaks(const Structure &structure,
                                                     const State &state);
} // namespace Tenon::internal
