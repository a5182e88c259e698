#pragma once

#include "analysis/state.h"

namespace Tenon::internal
{
  /// Along each member whose links this rank holds. Collective.
  std::vector<MemberForces> measure_member_forces(const Structure &structure,
                                                  const State &state,
                                                  const std::vector<LinkResult> &links);

} // namespace Tenon::internal
