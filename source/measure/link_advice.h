#pragma once

#include <tenon/base/log.h>
#include <tenon/measure/results.h>

#include "structure/state.h"

namespace Tenon::internal
{
  /// Warn of members whose partial clamps add much to their twist in this state. The call is
  /// collective.
  void advise_on_links(const Structure &structure,
                       const State &state,
                       const std::vector<LinkResult> &links,
                       Log &log);
} // namespace Tenon::internal
