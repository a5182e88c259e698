#pragma once

#include "analysis/loads.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace Tenon::internal
{
  /// The linearized equations K dx + G^T df = r, G dx = -c of a Structure. Calls are collective.
  class Assembler
  {
  public:
    enum class Update
    {
      everything,
      /// K stays as it is.
      all_but_tangent
    };

    explicit Assembler(const Structure &structure);

    /// Cells may update their variables in @p state. Throws a StepFailure if they cannot respond.
    void assemble(State &state, Update update = Update::everything);

    /// G and c alone.
    void assemble_constraints(const State &state);

    /// The derivatives of r and c by the load factor, towards larger ones.
    std::array<dealii::TrilinosWrappers::MPI::Vector, 2> load_derivatives(const State &state) const;

    /// Whether K is symmetric in every state.
    bool is_symmetric() const;

    dealii::TrilinosWrappers::SparseMatrix K;
    dealii::TrilinosWrappers::SparseMatrix G;
    dealii::TrilinosWrappers::MPI::Vector r;
    dealii::TrilinosWrappers::MPI::Vector c;

  private:
    void make_patterns();
    void add_cells(State &state, bool with_tangent);

    void add_equations(const PlacedConstraint &placed,
                       const Constraint::Linearization &linearization);

    const Structure &structure;
    Loads loads;
  };
} // namespace Tenon::internal
