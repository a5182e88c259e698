#pragma once

#include <tenon/measure/results.h>
#include <tenon/model/load_set.h>

#include "structure/state.h"

namespace Tenon::internal
{
  /// The forces along @p count members from @p first on, as far as this rank holds their links.
  /// Collective.
  std::vector<MemberForces> measure_member_forces(const Structure &structure,
                                                  const LoadSet &loads,
                                                  const State &state,
                                                  const std::vector<LinkResult> &links,
                                                  unsigned int first,
                                                  unsigned int count);
} // namespace Tenon::internal
