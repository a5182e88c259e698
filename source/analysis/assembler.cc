#include "analysis/assembler.h"
#include "analysis/tangent_pattern.h"
#include "base/collective.h"

#include <deal.II/base/work_stream.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

namespace Tenon::internal
{
  using dealii::VectorOperation;

  namespace
  {
    /// Entries in one row of a global matrix.
    struct RowEntries
    {
      std::vector<DofIndex> columns;
      std::vector<double> values;
    };

    using Rows = std::map<DofIndex, RowEntries>;

    void
    add_terms(const std::vector<PlacedConstraint::Term> &terms,
              const double factor,
              RowEntries &row)
    {
      for (const PlacedConstraint::Term &term : terms)
      {
        row.columns.push_back(term.unknown.global);
        row.values.push_back(factor * term.weight);
      }
    }

    /// The chain rule from a constraint's coordinates to the unknowns.
    Rows
    jacobian_rows(const PlacedConstraint &placed, const Constraint::Linearization &linearization)
    {
      Rows rows;
      for (const auto &entry : linearization.jacobian)
        add_terms(placed.coordinates[entry.column], entry.value,
                  rows[placed.first_row + entry.row]);
      return rows;
    }

    Rows
    hessian_rows(const PlacedConstraint &placed, const Constraint::Linearization &linearization)
    {
      Rows rows;
      for (const auto &entry : linearization.hessian)
        for (const PlacedConstraint::Term &term : placed.coordinates[entry.row])
          add_terms(placed.coordinates[entry.column], term.weight * entry.value,
                    rows[term.unknown.global]);
      return rows;
    }

    void
    add_rows(const Rows &rows, dealii::TrilinosWrappers::SparseMatrix &matrix)
    {
      for (const auto &[row, entries] : rows)
        matrix.add(row, entries.columns, entries.values, false);
    }

    template <typename Pattern>
    void
    add_to_pattern(Rows &&rows, Pattern &pattern)
    {
      for (auto &[row, entries] : rows)
      {
        std::ranges::sort(entries.columns);
        pattern.add_entries(row, entries.columns.begin(),
                            std::unique(entries.columns.begin(), entries.columns.end()), true);
      }
    }

    void
    add_constraint_forces(const PlacedConstraint &placed,
                          const Constraint::Linearization &linearization,
                          const State &state,
                          dealii::TrilinosWrappers::MPI::Vector &r)
    {
      RowEntries forces;
      for (const auto &entry : linearization.jacobian)
        add_terms(placed.coordinates[entry.column],
                  -entry.value * state.multipliers[placed.first_local_row + entry.row], forces);
      for (const auto &[coordinate, force] : linearization.forces)
        add_terms(placed.coordinates[coordinate], -force, forces);
      r.add(forces.columns, forces.values);
    }
  } // namespace

  Assembler::Assembler(const Structure &structure)
    : r(structure.owned_dofs, structure.communicator)
    , c(structure.owned_rows, structure.communicator)
    , structure(structure)
    , loads(structure)
  {
    make_patterns();
  }

  void
  Assembler::make_patterns()
  {
    dealii::DynamicSparsityPattern tangent(structure.relevant_dofs);
    dealii::TrilinosWrappers::SparsityPattern jacobian(structure.owned_rows, structure.owned_dofs,
                                                       structure.communicator);
    add_cell_couplings(structure, tangent);
    for (const unsigned int joint : structure.owned_joints)
      for (unsigned int i = 0; i < 6; ++i)
        for (unsigned int j = 0; j < 6; ++j)
          tangent.add(6 * joint + i, 6 * joint + j);

    const State at_rest(structure);
    for (const PlacedConstraint &placed : structure.constraints)
    {
      const Constraint::Linearization linearization =
        placed.constraint->linearize(at_rest.of_constraint(placed));
      add_to_pattern(hessian_rows(placed, linearization), tangent);
      add_to_pattern(jacobian_rows(placed, linearization), jacobian);
    }

    jacobian.compress();
    K.reinit(structure.owned_dofs, structure.owned_dofs, tangent, structure.communicator, true);
    G.reinit(jacobian);
  }

  bool
  Assembler::is_symmetric() const
  {
    return !structure.is_path_dependent && Loads::are_conservative(structure.model);
  }

  void
  Assembler::assemble(State &state, const Update update)
  {
    const bool with_tangent = update == Update::everything;
    if (with_tangent)
      K = 0;
    G = 0;
    r = 0;
    std::exception_ptr failure;
    try
    {
      loads.add(state, state.load_factor, r, with_tangent ? &K : nullptr);
      add_cells(state, with_tangent);
      for (const PlacedConstraint &placed : structure.constraints)
      {
        const Constraint::Linearization linearization =
          placed.constraint->linearize(state.of_constraint(placed));
        add_equations(placed, linearization);
        add_constraint_forces(placed, linearization, state, r);
        if (with_tangent)
          add_rows(hessian_rows(placed, linearization), K);
      }
    }
    catch (const std::exception &)
    {
      failure = std::current_exception();
    }

    // Entries bound for other ranks must not linger into the next assembly, even after a failure.
    if (with_tangent)
      K.compress(VectorOperation::add);
    G.compress(VectorOperation::add);
    r.compress(VectorOperation::add);
    collectively(structure.communicator,
                 [&]
                 {
                   if (failure)
                     std::rethrow_exception(failure);
                 });
  }

  void
  Assembler::assemble_constraints(const State &state)
  {
    G = 0;
    collectively(structure.communicator,
                 [&]
                 {
                   for (const PlacedConstraint &placed : structure.constraints)
                     add_equations(placed,
                                   placed.constraint->linearize(state.of_constraint(placed)));
                 });
    G.compress(VectorOperation::add);
  }

  void
  Assembler::add_cells(State &state, const bool with_tangent)
  {
    struct CopyData
    {
      const PlacedCell *cell = nullptr;
      Body::CopyData system;
    };
    using Iterator = std::vector<PlacedCell>::const_iterator;

    const auto work = [&](const Iterator &cell, std::any &scratch, CopyData &copy)
    {
      copy.cell = &*cell;
      const std::size_t size = with_tangent ? cell->dofs.size() : 0;
      copy.system.tangent.reinit(size, size, true);
      copy.system.internal_force.reinit(cell->dofs.size());
      cell->placed_body->body->assemble_cell(cell->index, state.values_on(*cell),
                                             state.variables_of(*cell), scratch, copy.system);
      copy.system.internal_force *= -1;
    };
    const auto add = [&](const CopyData &copy)
    {
      if (with_tangent)

        add_cell_matrix(copy.cell->dofs, copy.system.tangent, K);
      r.add(copy.cell->dofs, copy.system.internal_force);
    };
    dealii::WorkStream::run(structure.cells.begin(), structure.cells.end(), work, add, std::any(),
                            CopyData());
  }

  std::array<dealii::TrilinosWrappers::MPI::Vector, 2>
  Assembler::load_derivatives(const State &state) const
  {
    const auto terms_at = [&](const double load_factor)
    {
      std::array<dealii::TrilinosWrappers::MPI::Vector, 2> terms;
      terms[0].reinit(r);
      terms[1].reinit(c);
      loads.add(state, load_factor, terms[0], nullptr);
      for (const PlacedConstraint &placed : structure.constraints)
        if (!placed.layout.schedules.empty())
        {
          Constraint::State own = state.of_constraint(placed);
          own.load_factor = load_factor;
          const Constraint::Linearization linearization = placed.constraint->linearize(own);
          std::ranges::copy(linearization.values, terms[1].begin() + placed.first_local_row);
          add_constraint_forces(placed, linearization, state, terms[0]);
        }
      terms[0].compress(VectorOperation::add);
      return terms;
    };

    // Schedules are arbitrary functions. A power of two makes the step exact.
    const double step = std::exp2(std::ilogb(std::abs(state.load_factor) + 1e-2) - 22);
    auto derivatives = terms_at(state.load_factor + step);
    const auto present = terms_at(state.load_factor);
    for (unsigned int i = 0; i < 2; ++i)
      (derivatives[i] -= present[i]) /= step;
    return derivatives;
  }

  void
  Assembler::add_equations(const PlacedConstraint &placed,
                           const Constraint::Linearization &linearization)
  {
    std::ranges::copy(linearization.values, c.begin() + placed.first_local_row);
    add_rows(jacobian_rows(placed, linearization), G);
  }

} // namespace Tenon::internal
