#pragma once

#include <tenon/measure/results.h>

#include "structure/state.h"

namespace Tenon::internal
{
  /// This rank's cells of a body, for drawing. The call does not communicate.
  std::vector<BodyPatch> measure_patches(const PlacedBody &placed, const State &state);

  /// The results of all joints, links and ties, on all ranks. Collective.
  std::vector<JointResult> measure_joints(const Structure &structure, const State &state);

  std::vector<LinkResult> measure_links(const Structure &structure, const State &state);
  std::vector<TieResult> measure_ties(const Structure &structure, const State &state);

  /// The largest stress in every part. Collective.
  std::vector<LargestStress> measure_largest_stresses(const Structure &structure,
                                                      const State &state);

  std::vector<FoundationResult> measure_foundations(const Structure &structure, const State &state);
} // namespace Tenon::internal
