#pragma once

#include <tenon/path/missed_slip.h>

#include "structure/state.h"

namespace Tenon::internal
{
  /// Throw a MissedSlip if friction lets go between an accepted state and a solved one. Collective.
  void check_for_missed_slip(const State &start, const State &end);
} // namespace Tenon::internal
