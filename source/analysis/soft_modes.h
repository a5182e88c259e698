#pragma once

#include "analysis/equilibrium_path.h"

namespace Tenon::internal
{
  /**
   * Whether any of the softest modes of the present state has a negative stiffness. The
   * sign of a determinant misses an even number of those. Collective.
   */
  bool has_negative_soft_modes(EquilibriumPath &path);
} // namespace Tenon::internal
