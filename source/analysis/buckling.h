#pragma once

#include "analysis/equilibrium_path.h"

namespace Tenon::internal
{
  /**
   * Add to the path's results the lowest positive factors on the loads' initial rates at which the
   * linearized structure buckles, and their modes. There may be fewer than @p n. Collective.
   */
  void find_buckling_modes(EquilibriumPath &path, unsigned int n);

} // namespace Tenon::internal
