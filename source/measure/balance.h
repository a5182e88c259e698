#pragma once

#include <tenon/measure/results.h>

#include "system/assembler.h"

namespace Tenon::internal
{
  /// Checks the reported reactions against the loads, and the constraints. Calls are collective.
  class BalanceCheck
  {
  public:
    /// Round-off is judged against @p force_scale, the size of the forces so far. measure() raises
    /// it.
    BalanceCheck(const Structure &structure, const Assembler &system, double &force_scale);

    /// @p results are those of @p state. If that ends a step in time, the mean forces over the step
    /// are checked.
    Balance measure(const State &state, const Results &results);

    /// Whether the balance is off by more than round-off and the default tolerance explain.
    static bool is_violated(const Balance &balance);

  private:
    /// The force that it takes to deform the stiffest part greatly.
    double stiffness() const;
    double constraint_residual(const State &state) const;

    const Structure &structure;
    const Assembler &system;
    double &force_scale;
  };
} // namespace Tenon::internal
