#pragma once

#include "structure/state.h"

namespace Tenon::internal
{
  /// Carries solutions over from a structure to one that was made from it with other meshes.
  class StateTransfer
  {
  public:
    /// It keeps the old structure for as long as there may be states of it.
    StateTransfer(std::shared_ptr<const Structure> before, const Structure &after);

    /// Carry the values of the relevant unknowns over.
    std::vector<double> operator()(const std::vector<double> &values) const;
    Direction operator()(const Direction &direction) const;

    /// A packed state stays packed.
    State operator()(const State &state) const;

    /**
     * Whether a beam that has a history gets another mesh. Its splines wave around a hinge in a way
     * that only the old mesh does not feel, so states must be solved again, and directions are of
     * no use as guesses. Collective.
     */
    bool moves_history() const;

  private:
    void carry_variables(std::span<const double> given, std::span<double> carried) const;
    void carry_history(std::span<const double> given, std::span<double> carried) const;

    std::shared_ptr<const Structure> before;
    const Structure *after;
  };
} // namespace Tenon::internal
