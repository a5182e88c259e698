#pragma once

#include <tenon/path/path.h>

#include "path/equilibrium_path.h"

namespace Tenon::internal
{
  /// A solved buckling problem, and the members whose meshes stay too coarse for its modes.
  struct Buckling
  {
    BucklingModes solution;
    std::vector<unsigned int> coarse_members;
  };

  /// See Path::find_buckling_modes(). Collective.
  Buckling find_buckling_modes(EquilibriumPath &path, unsigned int n);
} // namespace Tenon::internal
