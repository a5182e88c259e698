#include "system/distributed_sink.h"
#include "system/tangent_pattern.h"

namespace Tenon::internal
{
  void
  ConstraintRows::Row::add(const Terms terms, const double factor)
  {
    for (const auto &[unknown, weight] : terms)
    {
      columns.push_back(unknown.global);
      values.push_back(factor * weight);
    }
  }

  ConstraintRows::ConstraintRows(const SystemLayout &layout)
    : layout(layout)
  {
  }

  void
  ConstraintRows::add_force(const Terms terms, const double force)
  {
    forces.add(terms, force);
  }

  void
  ConstraintRows::add_gradient(const unsigned int equation,
                               const Terms terms,
                               const double derivative)
  {
    gradients[equation].add(terms, derivative);
  }

  void
  ConstraintRows::add_stiffness(const Unknown &row, const Terms terms, const double stiffness)
  {
    stiffnesses[row.global].add(terms, stiffness);
  }

  void
  ConstraintRows::flush(const PlacedConstraint &placed,
                        const Receiver &of_tangent,
                        const Receiver &of_jacobian)
  {
    const auto renumbered = [&](Row &row) -> Row &
    {
      row.columns = layout.system_dofs(std::move(row.columns));
      return row;
    };
    if (of_tangent)
      for (auto &[dof, row] : stiffnesses)
        of_tangent(layout.system_dof(dof), renumbered(row));
    if (of_jacobian)
      for (auto &[equation, row] : gradients)
        of_jacobian(layout.system_row(placed.first_row + equation), renumbered(row));
    stiffnesses.clear();
    gradients.clear();
    forces.columns.clear();
    forces.values.clear();
  }

  PatternSink::PatternSink(const SystemLayout &layout,
                           dealii::DynamicSparsityPattern &tangent,
                           dealii::TrilinosWrappers::SparsityPattern &jacobian)
    : ConstraintRows(layout)
    , tangent(tangent)
    , jacobian(jacobian)
  {
  }

  void
  PatternSink::finish_constraint(const PlacedConstraint &placed,
                                 const std::vector<double> & /*values*/)
  {
    flush(
      placed,
      [&](const DofIndex index, Row &row)
      {
        std::ranges::sort(row.columns);
        std::ranges::unique_copy(row.columns, std::back_inserter(couplings[index]));
      },
      [&](const DofIndex index, Row &row)
      {
        std::ranges::sort(row.columns);
        jacobian.add_entries(index, row.columns.begin(),
                             std::unique(row.columns.begin(), row.columns.end()), true);
      });
  }

  void
  PatternSink::finish()
  {
    for (auto &[index, columns] : std::exchange(couplings, {}))
    {
      std::ranges::stable_sort(columns);
      tangent.add_entries(index, columns.begin(), std::unique(columns.begin(), columns.end()),
                          true);
    }
  }

  DistributedSink::DistributedSink(const SystemLayout &layout, const Targets &targets)
    : ConstraintRows(layout)
    , targets(targets)
  {
  }

  void
  DistributedSink::add_cell(const PlacedCell &cell, const Body::CopyData &system)
  {
    std::vector<double> reactions(cell.dofs.size());
    std::ranges::transform(system.internal_force, reactions.begin(), std::negate());
    add_block(cell.dofs, reactions, system.tangent);
  }

  void
  DistributedSink::add_block(const std::vector<DofIndex> &dofs,
                             const std::span<const double> block_forces,
                             const dealii::FullMatrix<double> &stiffness)
  {
    AssertDimension(block_forces.size(), dofs.size());
    if (targets.forces != nullptr)
      targets.forces->add(dofs.size(), dofs.data(), block_forces.data());
    if (wants_tangent() && !stiffness.empty())
      add_cell_matrix(layout.system_dofs(dofs), stiffness, *targets.K);
  }

  void
  DistributedSink::finish_constraint(const PlacedConstraint &placed,
                                     const std::vector<double> &values)
  {
    std::ranges::copy(values, targets.values.subspan(placed.first_local_row).begin());
    if (targets.forces != nullptr)
      targets.forces->add(forces.columns, forces.values);

    // Zeros are added too: the pattern must not change from one iteration to the next.
    const auto into = [](dealii::TrilinosWrappers::SparseMatrix *matrix) -> Receiver
    {
      if (matrix == nullptr)
        return {};
      return [matrix](const DofIndex index, const Row &row)
      { matrix->add(index, row.columns, row.values, false); };
    };
    flush(placed, into(targets.K), into(targets.G));
  }
} // namespace Tenon::internal
