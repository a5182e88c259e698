#pragma once

#include "analysis/state.h"

namespace Tenon::internal
{
  /// Along those of @p count members from @p first on whose links this rank holds. Collective.
  std::vector<MemberForces> measure_member_forces(const Structure &structure,
                                                  const State &state,
                                                  const std::vector<LinkResult> &links,
                                                  unsigned int first,
                                                  unsigned int count);
} // namespace Tenon::internal
