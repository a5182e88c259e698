#pragma once

#include "structure/state.h"

namespace Tenon::internal
{
  /**
   * The meshes of all members, with those beams stabilized whose elements turn far enough in a
   * state to buckle falsely. None if no beam needs it. Collective.
   */
  std::optional<std::vector<MemberMesh>> stabilized_meshes(const Structure &structure,
                                                           const State &state);
} // namespace Tenon::internal
