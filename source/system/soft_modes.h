#pragma once

#include "system/newton.h"

namespace Tenon::internal
{
  /**
   * Whether any of the softest modes of a state has a negative stiffness. The sign of a determinant
   * misses an even number of those. It replaces the factorization of @p newton. Collective.
   */
  bool has_negative_soft_modes(const Structure &structure, Newton &newton, const State &state);
} // namespace Tenon::internal
