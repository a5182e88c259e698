#pragma once

#include <tenon/base/log.h>

#include "analysis/structure.h"

namespace Tenon::internal
{
  /// Warn of what may make the answer inaccurate, as far as that shows before solving.
  void advise_on(const Structure &structure, Log &log);
} // namespace Tenon::internal
