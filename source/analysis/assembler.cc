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
    add_terms(const std::span<const PlacedConstraint::Term> terms,
              const double factor,
              RowEntries &row)
    {
      for (const PlacedConstraint::Term &term : terms)
      {
        row.columns.push_back(term.unknown.global);
        row.values.push_back(factor * term.weight);
      }
    }

    Rows
    with_system_columns(const SystemLayout &layout, Rows rows)
    {
      for (auto &[row, entries] : rows)
        entries.columns = layout.system_dofs(std::move(entries.columns));
      return rows;
    }

    /// The chain rule from a constraint's coordinates to the system's unknowns.
    Rows
    jacobian_rows(const SystemLayout &layout,
                  const PlacedConstraint &placed,
                  const Constraint::Linearization &linearization)
    {
      Rows rows;
      for (const auto &entry : linearization.jacobian)
        add_terms(placed.coordinates[entry.column], entry.value,
                  rows[layout.system_row(placed.first_row + entry.row)]);
      return with_system_columns(layout, std::move(rows));
    }

    Rows
    hessian_rows(const SystemLayout &layout,
                 const PlacedConstraint &placed,
                 const Constraint::Linearization &linearization)
    {
      Rows rows;
      for (const auto &entry : linearization.hessian)
        for (const PlacedConstraint::Term &term : placed.coordinates[entry.row])
          add_terms(placed.coordinates[entry.column], term.weight * entry.value,
                    rows[layout.system_dof(term.unknown.global)]);
      return with_system_columns(layout, std::move(rows));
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

  Assembler::Assembler(const Structure &structure, const bool condense)
    : layout(structure, condense)
    , r(layout.owned_dofs, structure.communicator)
    , c(layout.owned_rows, structure.communicator)
    , structure(structure)
    , loads(structure, layout)
    , forces(structure.owned_dofs, structure.communicator)
    , values(structure.owned_rows.n_elements())
    , ghosted(layout.owned_dofs, layout.relevant_dofs, structure.communicator)
  {
    make_patterns();
  }

  void
  Assembler::make_patterns()
  {
    dealii::DynamicSparsityPattern tangent(layout.relevant_dofs);
    dealii::TrilinosWrappers::SparsityPattern jacobian(layout.owned_rows, layout.owned_dofs,
                                                       structure.communicator);
    add_cell_couplings(layout, tangent);
    for (const unsigned int joint : structure.owned_joints)
      for (unsigned int i = 0; i < 6; ++i)
        for (unsigned int j = 0; j < 6; ++j)
          tangent.add(6 * joint + i, 6 * joint + j);

    for (const PlacedConstraint *placed : layout.constraints)
    {
      const Constraint::Linearization linearization =
        placed->constraint->linearize(placed->layout.state_at_rest());
      add_to_pattern(hessian_rows(layout, *placed, linearization), tangent);
      add_to_pattern(jacobian_rows(layout, *placed, linearization), jacobian);
    }

    jacobian.compress();
    K.reinit(layout.owned_dofs, layout.owned_dofs, tangent, structure.communicator, true);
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
    forces = 0;
    std::exception_ptr failure;
    try
    {
      loads.add(state, state.load_factor, forces, with_tangent ? &K : nullptr);
      add_condensed_members(state, with_tangent);
      add_cells(state, with_tangent);
      for (const PlacedConstraint *placed : layout.constraints)
      {
        const Constraint::Linearization linearization =
          placed->constraint->linearize(state.of_constraint(*placed));
        add_equations(*placed, linearization);
        add_constraint_forces(*placed, linearization, state, forces);
        if (with_tangent)
          add_rows(hessian_rows(layout, *placed, linearization), K);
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
    restrict_to_system();
    n_negative_pivots = dealii::Utilities::MPI::sum(n_negative_pivots, structure.communicator);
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
                   for (const PlacedConstraint *placed : layout.constraints)
                     add_equations(*placed,
                                   placed->constraint->linearize(state.of_constraint(*placed)));
                 });
    G.compress(VectorOperation::add);
    restrict_to_system();
  }

  void
  Assembler::restrict_to_system()
  {
    forces.compress(VectorOperation::add);
    std::ranges::transform(layout.owned_places, r.begin(),
                           [all = forces.begin()](const unsigned int i) { return all[i]; });
    std::ranges::transform(layout.row_places, c.begin(),
                           [&](const unsigned int i) { return values[i]; });
  }

  void
  Assembler::add_condensed_members(State &state, const bool with_tangent)
  {
    n_negative_pivots = 0;
    CondensedMember::Contribution part;
    for (CondensedMember &member : layout.condensed)
    {
      member.assemble(state, forces.begin(), part);
      n_negative_pivots += part.n_negative_pivots;
      forces.add(member.joint_dofs, part.forces);
      if (with_tangent)
        add_cell_matrix(member.joint_dofs, part.tangent, K);
    }
  }

  void
  Assembler::condense_right_hand_side(const State &state)
  {
    CondensedMember::Contribution part;
    collectively(structure.communicator,
                 [&]
                 {
                   for (CondensedMember &member : layout.condensed)
                     if (member.condense(state, {forces.begin(), values.data()}, part))
                       forces.add(member.joint_dofs, part.forces);
                 });
    restrict_to_system();
  }

  void
  Assembler::assemble_forces(const State &state, const std::span<const double> owned_forces)
  {
    std::ranges::copy(owned_forces, forces.begin());
    std::ranges::fill(values, 0);
    condense_right_hand_side(state);
  }

  Direction
  Assembler::complete(const dealii::TrilinosWrappers::MPI::Vector &dx,
                      const dealii::TrilinosWrappers::MPI::Vector &df)
  {
    ghosted = dx;
    Direction solution{std::vector<double>(structure.relevant_dofs.n_elements()),
                       std::vector<double>(values.size())};
    const double *next = ghosted.begin();
    for (const unsigned int place : layout.relevant_places)
      solution.values[place] = *next++;
    next = df.begin();
    for (const unsigned int place : layout.row_places)
      solution.multipliers[place] = *next++;
    for (const CondensedMember &member : layout.condensed)
      member.recover(solution);
    return solution;
  }

  std::vector<double>
  Assembler::loads_at(const State &state) const
  {
    dealii::TrilinosWrappers::MPI::Vector owned;
    owned.reinit(forces);
    loads.add(state, state.load_factor, owned, nullptr);
    owned.compress(VectorOperation::add);
    std::vector<double> relevant(state.values.size());
    const double *next = owned.begin();
    for (const unsigned int place : structure.owned_places)
      relevant[place] = *next++;
    return relevant;
  }

  std::vector<std::array<double, 6>>
  Assembler::rigid_motions(const State &state) const
  {
    const Vector3 center =
      structure.model.joints.empty() ? Vector3() : structure.model.joints[0].position;
    std::vector<std::array<double, 6>> motions(layout.owned_dofs.n_elements());
    const auto set =
      [&](const DofIndex dof, const unsigned int d, const double share, const Vector3 &lever)
    {
      if (!layout.owned_dofs.is_element(dof))
        return;
      const Vector3 turning =
        cross_product_3d(lever, dealii::Point<3>::unit_vector(d)) / structure.typical_length;
      std::array<double, 6> &motion = motions[layout.owned_dofs.index_within_set(dof)] = {
        0, 0, 0, turning[0], turning[1], turning[2]};
      motion[d] = share;
    };

    for (const unsigned int j : structure.owned_joints)
      for (unsigned int d = 0; d < 3; ++d)
      {
        set(6 * j + d, d, 1,
            structure.model.joints[j].position + state.of_joint(j).displacement - center);
        motions[layout.owned_dofs.index_within_set(6 * j + 3 + d)][3 + d] =
          1 / structure.typical_length;
      }
    for (const PlacedCell *cell : layout.cells)
      for (const auto &[places, share, position] :
           cell->placed_body->body->linear_fields(cell->index))
      {
        Vector3 lever =
          position + share * (structure.model.origin_of(cell->placed_body->part) - center);
        for (unsigned int d = 0; d < 3; ++d)
          lever[d] += state.values[cell->local_dofs[places[d]]];
        for (unsigned int d = 0; d < 3; ++d)
          set(layout.system_dof(cell->dofs[places[d]]), d, share, lever);
      }
    return motions;
  }

  void
  Assembler::add_cells(State &state, const bool with_tangent)
  {
    struct CopyData
    {
      const PlacedCell *cell = nullptr;
      Body::CopyData system;
    };
    using Iterator = std::vector<const PlacedCell *>::const_iterator;

    const auto work = [&](const Iterator &next, std::any &scratch, CopyData &copy)
    {
      const PlacedCell *cell = copy.cell = *next;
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
        add_cell_matrix(layout.system_dofs(copy.cell->dofs), copy.system.tangent, K);
      forces.add(copy.cell->dofs, copy.system.internal_force);
    };
    dealii::WorkStream::run(layout.cells.cbegin(), layout.cells.cend(), work, add, std::any(),
                            CopyData());
  }

  void
  Assembler::assemble_load_derivatives(const State &state)
  {
    // Schedules are arbitrary functions. A power of two makes the step exact.
    const double step = std::exp2(std::ilogb(std::abs(state.load_factor) + 1e-2) - 22);
    const auto terms_at = [&](const double load_factor)
    {
      forces = 0;
      std::ranges::fill(values, 0);
      loads.add(state, load_factor, forces, nullptr);
      for (const PlacedConstraint &placed : structure.constraints)
        if (!placed.layout.schedules.empty())
        {
          Constraint::State own = state.of_constraint(placed);
          own.load_factor = load_factor;
          const Constraint::Linearization linearization = placed.constraint->linearize(own);
          std::ranges::copy(linearization.values, values.begin() + placed.first_local_row);
          add_constraint_forces(placed, linearization, state, forces);
        }
      forces.compress(VectorOperation::add);
    };

    terms_at(state.load_factor);
    const std::vector<double> present_forces(forces.begin(), forces.end());
    const std::vector<double> present_values = values;
    terms_at(state.load_factor + step);
    const auto slope = [=](const double later, const double earlier)
    { return (later - earlier) / step; };
    std::ranges::transform(forces, present_forces, forces.begin(), slope);
    std::ranges::transform(values, present_values, values.begin(), slope);
    condense_right_hand_side(state);
  }

  void
  Assembler::add_equations(const PlacedConstraint &placed,
                           const Constraint::Linearization &linearization)
  {
    std::ranges::copy(linearization.values, values.begin() + placed.first_local_row);
    add_rows(jacobian_rows(layout, placed, linearization), G);
  }
} // namespace Tenon::internal
