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

    /// A moment of fixed direction has no potential, unless the joint turns about one axis only.
    bool
    has_unsymmetric_load(const Joint &joint)
    {
      return joint.moment.norm() > 0 &&
             std::count(joint.fixed.begin() + 3, joint.fixed.end(), true) < 2;
    }
  } // namespace

  Assembler::Assembler(const Structure &structure)
    : r(structure.owned_dofs, structure.communicator)
    , c(structure.owned_rows, structure.communicator)
    , structure(structure)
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
    return std::ranges::none_of(structure.model.joints, has_unsymmetric_load);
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
      add_cells(state, with_tangent);
      add_loads(state.load_factor, with_tangent);
      for (const PlacedConstraint &placed : structure.constraints)
      {
        const Constraint::Linearization linearization =
          placed.constraint->linearize(state.of_constraint(placed));
        add_equations(placed, linearization);
        add_constraint_forces(placed, linearization, state);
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

  void
  Assembler::add_loads(const double load_factor, const bool with_tangent)
  {
    for (const unsigned int j : structure.owned_joints)
    {
      // In exp(theta) R, a change of theta turns the joint by (I + [theta]_x / 2) d theta.
      const Joint &joint = structure.model.joints[j];
      const Matrix3 load_stiffness = cross_product_matrix(-load_factor / 2 * joint.moment);
      for (unsigned int d = 0; d < 3; ++d)
      {
        r(6 * j + d) += load_factor * joint.force[d];
        r(6 * j + 3 + d) += load_factor * joint.moment[d];
        for (unsigned int e = 0; e < 3 && with_tangent && has_unsymmetric_load(joint); ++e)
          K.add(6 * j + 3 + d, 6 * j + 3 + e, load_stiffness[d][e]);
      }
    }
  }

  void
  Assembler::add_equations(const PlacedConstraint &placed,
                           const Constraint::Linearization &linearization)
  {
    std::ranges::copy(linearization.values, c.begin() + placed.first_local_row);
    add_rows(jacobian_rows(placed, linearization), G);
  }

  void
  Assembler::add_constraint_forces(const PlacedConstraint &placed,
                                   const Constraint::Linearization &linearization,
                                   const State &state)
  {
    RowEntries forces;
    for (const auto &entry : linearization.jacobian)
      add_terms(placed.coordinates[entry.column],
                -entry.value * state.multipliers[placed.first_local_row + entry.row], forces);
    r.add(forces.columns, forces.values);
  }
} // namespace Tenon::internal
