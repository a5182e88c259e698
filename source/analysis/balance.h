#pragma once

#include "analysis/assembler.h"

namespace Tenon::internal
{
  /// Checks the reported reactions against the loads, and the constraints. Calls are collective.
  class BalanceCheck
  {
  public:
    BalanceCheck(const Structure &structure, const Assembler &system);

    /// @p results are those of @p state.
    Balance measure(const State &state, const Results &results);

    /// Whether round-off and the default tolerance cannot explain it.
    static bool is_violated(const Balance &balance);

    /// The size of the forces, the largest so far. Round-off is judged against it.
    double force_scale = 0;

  private:
    /// The force that it takes to deform the stiffest part greatly.
    double stiffness() const;
    double constraint_residual(const State &state) const;

    const Structure &structure;
    const Assembler &system;
  };
} // namespace Tenon::internal
