#pragma once

#include <tenon/base/log.h>

#include "analysis/state.h"

namespace Tenon::internal
{
  /// Warn of what may make the answer inaccurate, as far as that shows before solving.
  void advise_on(const Structure &structure, Log &log);

  /// Warn of members whose partial clamps add much to their twist in this state. Collective.
  void advise_on_links(const Structure &structure,
                       const State &state,
                       const std::vector<LinkResult> &links,
                       Log &log);
} // namespace Tenon::internal
