#pragma once

#include "analysis/structure.h"

namespace Tenon::internal
{
  /**
   * Throw an AnalysisError that names a part and its motion if the structure at rest can move
   * without strain. The test is purely kinematic, so no contrast of stiffness can fool it.
   */
  void refuse_mechanisms(const Structure &structure);
} // namespace Tenon::internal
