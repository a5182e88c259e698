#pragma once

#include <tenon/simulation/simulation.h>

namespace Tenon
{
  /**
   * Whether the last converged state is one of first order. Its equilibrium then holds in the shape
   * at rest, and its motions are linear in the loads, however large they are.
   */
  bool is_of_first_order(const Simulation &simulation);
} // namespace Tenon
