#pragma once

#include "system/contributions.h"

namespace Tenon::internal
{
  /**
   * Throw a StepFailure if a state solves the equations but cannot be real in these parts.
   * Otherwise add to @p coarse the members whose meshes are too coarse for it.
   */
  void inspect(const Model &model,
               const State &state,
               const Contributors &parts,
               std::vector<unsigned int> &coarse);
} // namespace Tenon::internal
