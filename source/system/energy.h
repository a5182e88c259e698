#pragma once

#include "system/contributions.h"

namespace Tenon::internal
{
  /// The energy of some cells and constraints at a state, or over the step in time that it ends.
  EnergyTerms energy_of(const Contributors &contributors, const State &state);
} // namespace Tenon::internal
