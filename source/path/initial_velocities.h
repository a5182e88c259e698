#pragma once

#include "path/equilibrium_path.h"

namespace Tenon::internal
{
  /**
   * Return State::velocities for the start of a motion. Joints have the velocities that they are
   * given, and prescribed motions their rates. Other rigid bodies stay at rest where they can. All
   * else follows with the least rate of strain. Without any given velocity, all is at rest.
   * Collective.
   */
  std::vector<double> initial_velocities(EquilibriumPath &path, double time_step);

  /// Return the joints whose given velocities differ from those of a state by more than round-off
  /// and one step explain. Collective.
  std::vector<std::string> joints_held_back(const State &start, const State &state);
} // namespace Tenon::internal
