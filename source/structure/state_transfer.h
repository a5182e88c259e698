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
    using CellCount = std::size_t (Body::*)(unsigned int) const;
    using Taking = void (Beam::*)(const Beam &, std::span<const double>, std::span<double>) const;

    /// The numbers that a beam takes from its old mesh, and where it puts them.
    struct Move
    {
      std::size_t body;
      std::span<const double> given;
      std::span<double> carried;
    };

    /// Carry an array over in which each cell has @p count numbers.
    void carry_by_cells(std::span<const double> given,
                        std::span<double> carried,
                        CellCount count,
                        Taking take) const;
    void carry_out(const std::vector<Move> &moves, Taking take) const;

    std::shared_ptr<const Structure> before;
    const Structure *after;
  };
} // namespace Tenon::internal
