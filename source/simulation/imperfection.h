#pragma once

#include <tenon/base/log.h>

#include "path/equilibrium_path.h"

namespace Tenon::internal
{
  /**
   * The model with its first buckling modes added to its shape, with these largest displacements.
   * Collective.
   */
  Model with_imperfection(EquilibriumPath &perfect, const std::vector<double> &sizes, Log &log);
} // namespace Tenon::internal
