#pragma once

#include "analysis/loads.h"
#include "analysis/system_layout.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace Tenon::internal
{
  /// The linearized equations K dx + G^T df = r, G dx = -c of a Structure, less what is condensed.
  /// Calls are collective.
  class Assembler
  {
  public:
    enum class Update
    {
      everything,
      /// K stays as it is.
      all_but_tangent
    };

    explicit Assembler(const Structure &structure, bool condense = false);

    /// Cells may update their variables in @p state. Throws a StepFailure if they cannot respond.
    void assemble(State &state, Update update = Update::everything);

    /// G and c alone.
    void assemble_constraints(const State &state);

    /// Replace r and c by their derivatives by the load factor, towards larger ones.
    void assemble_load_derivatives(const State &state);

    /// Replace them by forces on the structure's owned unknowns, and zero.
    void assemble_forces(const State &state, std::span<const double> owned_forces);

    /// A solution for the present r and c, with the condensed members' part.
    Direction complete(const dealii::TrilinosWrappers::MPI::Vector &dx,
                       const dealii::TrilinosWrappers::MPI::Vector &df);

    /// The external forces on the relevant unknowns, and zero on those that other ranks own.
    std::vector<double> loads_at(const State &state) const;

    /// The present values of the six rigid motions at the owned unknowns.
    std::vector<std::array<double, 6>> rigid_motions(const State &state) const;

    /// Whether K is symmetric in every state.
    bool is_symmetric() const;

    SystemLayout layout;
    /// Within the condensed members, at the last assembly.
    unsigned int n_negative_pivots = 0;

    dealii::TrilinosWrappers::SparseMatrix K;
    dealii::TrilinosWrappers::SparseMatrix G;
    dealii::TrilinosWrappers::MPI::Vector r;
    dealii::TrilinosWrappers::MPI::Vector c;

  private:
    void make_patterns();
    void add_cells(State &state, bool with_tangent);

    void add_condensed_members(State &state, bool with_tangent);

    /// Condense the forces and values, and finish r and c.
    void condense_right_hand_side(const State &state);
    void restrict_to_system();
    void add_equations(const PlacedConstraint &placed,
                       const Constraint::Linearization &linearization);

    const Structure &structure;
    Loads loads;

    /// r and c over all that the structure owns.
    dealii::TrilinosWrappers::MPI::Vector forces;
    std::vector<double> values;
    dealii::TrilinosWrappers::MPI::Vector ghosted;
  };
} // namespace Tenon::internal
