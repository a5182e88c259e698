#pragma once

#include <tenon/base/log.h>

#include "structure/structure.h"

namespace Tenon::internal
{
  /// Warn of what may make the results inaccurate, as far as that shows before solving. The call is
  /// collective.
  void advise_on(const Structure &structure, Log &log);
} // namespace Tenon::internal
