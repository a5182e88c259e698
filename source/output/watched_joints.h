#pragma once

#include <tenon/simulation/simulation.h>

namespace Tenon::internal
{
  constexpr std::size_t most_watched_joints = 20;

  /**
   * The joints whose histories a dynamic analysis keeps by default, in ascending order. In a model
   * that has too many, these are a few supports, and then those that are loaded or driven, those
   * with a mass, and the rest. Of each kind, the farthest from the supports come first.
   */
  std::vector<unsigned int> watched_joints(const Model &model, const LoadSet &loads);
} // namespace Tenon::internal
