#include "analysis/assembler.h"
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

    void
    add_rows(Rows &&rows, dealii::TrilinosWrappers::SparsityPattern &pattern)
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
    dealii::TrilinosWrappers::SparsityPattern tangent(structure.owned_dofs, structure.communicator);
    dealii::TrilinosWrappers::SparsityPattern jacobian(structure.owned_rows, structure.owned_dofs,
                                                       structure.communicator);
    for (const PlacedCell &cell : structure.cells)
      for (const DofIndex row : cell.dofs)
        tangent.add_entries(row, cell.dofs.begin(), cell.dofs.end());
    for (const unsigned int joint : structure.owned_joints)
      for (unsigned int i = 0; i < 6; ++i)
        for (unsigned int j = 0; j < 6; ++j)
          tangent.add(6 * joint + i, 6 * joint + j);

    const State at_rest(structure);
    for (const PlacedConstraint &placed : structure.constraints)
    {
      const Constraint::Linearization linearization =
        placed.constraint->linearize(at_rest.of_constraint(placed));
      add_rows(hessian_rows(placed, linearization), tangent);
      add_rows(jacobian_rows(placed, linearization), jacobian);
    }
    tangent.compress();
    jacobian.compress();
    K.reinit(tangent);
    G.reinit(jacobian);
  }

  bool
  Assembler::is_symmetric() const
  {
    return std::ranges::none_of(structure.model.joints, has_unsymmetric_load);
  }

  void
  Assembler::assemble(State &state)
  {
    K = 0;
    G = 0;
    r = 0;
    std::exception_ptr failure;
    try
    {
      add_cells(state);
      add_loads(state.load_factor);
      for (const PlacedConstraint &placed : structure.constraints)
      {
        const Constraint::Linearization linearization =
          placed.constraint->linearize(state.of_constraint(placed));
        add_equations(placed, linearization);
        add_constraint_forces(placed, linearization, state);
      }
    }
    catch (const std::exception &)
    {
      failure = std::current_exception();
    }

    // Entries bound for other ranks must not linger into the next assembly, even after a failure.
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
  Assembler::add_cells(State &state)
  {
    struct CopyData
    {
      const PlacedCell *cell = nullptr;
      Body::CopyData system;
    };
    using Iterator = std::vector<PlacedCell>::const_iterator;

    const auto work = [&state](const Iterator &cell, std::any &scratch, CopyData &copy)
    {
      copy.cell = &*cell;
      copy.system.tangent.reinit(cell->dofs.size(), cell->dofs.size());
      copy.system.internal_force.reinit(cell->dofs.size());
      cell->placed_body->body->assemble_cell(cell->index, state.values_on(*cell),
                                             state.variables_of(*cell), scratch, copy.system);
      copy.system.internal_force *= -1;
    };
    const auto add = [this](const CopyData &copy)
    {
      K.add(copy.cell->dofs, copy.system.tangent, false);
      r.add(copy.cell->dofs, copy.system.internal_force);
    };
    dealii::WorkStream::run(structure.cells.begin(), structure.cells.end(), work, add, std::any(),
                            CopyData());
  }

  void
  Assembler::add_loads(const double load_factor)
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
        for (unsigned int e = 0; e < 3 && has_unsymmetric_load(joint); ++e)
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
    add_rows(hessian_rows(placed, linearization), K);
  }
} // namespace Tenon::internal
