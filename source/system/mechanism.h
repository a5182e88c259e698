#pragma once

#include "structure/structure.h"

namespace Tenon::internal
{
  /**
   * If the structure at rest can move without strain, store one such motion in @p found, and throw
   * an AnalysisError that names the parts that move. All bodies and springs are taken as rigid, so
   * the test is purely kinematic, and no contrast of stiffness can fool it. The call is collective.
   */
  void refuse_mechanisms(const Structure &structure, std::optional<FreeMotion> &found);
} // namespace Tenon::internal
