#pragma once

#include <tenon/analysis/simulation.h>

#include "analysis/equilibrium_path.h"

namespace Tenon::internal
{
  /// For reading what the simulation leaves out: single bodies, the faces of solids, and modes
  /// along members.
  inline const EquilibriumPath &
  path_of(const Simulation &simulation)
  {
    return const_cast<Simulation &>(simulation).implementation();
  }
} // namespace Tenon::internal
