#pragma once

#include "analysis/state.h"

namespace Tenon::internal
{
  /// The motions and reactions of all joints, given the rotation vectors of the owned ones.
  /// Collective.
  std::vector<JointResult> measure_joints(const Structure &structure,
                                          const State &state,
                                          const std::vector<Vector3> &rotation_vectors);

  /// Collective.
  std::vector<LinkResult> measure_links(const Structure &structure, const State &state);
} // namespace Tenon::internal
