#include "system/tangent_pattern.h"

namespace Tenon::internal
{
  void
  add_cell_couplings(const SystemLayout &layout, dealii::DynamicSparsityPattern &pattern)
  {
    // A condensed member is a cell on its joints.
    using Dofs = std::vector<DofIndex>;
    const std::size_t n = layout.relevant_dofs.n_elements();
    std::vector<Dofs> blocks;
    for (const Contributors &stretch : layout.remaining)
      for (const PlacedCell &cell : stretch.cells)
        blocks.push_back(layout.system_dofs(cell.dofs));
    for (const MemberParts &member : layout.condensed)
      blocks.push_back(layout.system_dofs(member.interface_dofs()));

    // From here on, the blocks hold places among the relevant unknowns.
    std::vector<std::vector<const Dofs *>> blocks_at(n);
    for (Dofs &block : blocks)
      for (DofIndex &dof : block)
        blocks_at[dof = layout.relevant_dofs.index_within_set(dof)].push_back(&block);
    Dofs globals;
    layout.relevant_dofs.fill_index_vector(globals);

    std::vector<std::size_t> last_seen_in(n, n);
    Dofs columns;
    std::size_t row = 0;
    for (const DofIndex global_row : layout.relevant_dofs)
    {
      // The components of a node lie in the same cells.
      if (row == 0 || blocks_at[row] != blocks_at[row - 1])
      {
        columns.clear();
        for (const Dofs *block : blocks_at[row])
          for (const DofIndex place : *block)
            if (std::exchange(last_seen_in[place], row) != row)
              columns.push_back(globals[place]);
        std::ranges::sort(columns);
      }
      pattern.add_entries(global_row, columns.begin(), columns.end(), true);
      ++row;
    }
  }

  void
  add_cell_matrix(const std::vector<DofIndex> &dofs,
                  const dealii::FullMatrix<double> &values,
                  dealii::TrilinosWrappers::SparseMatrix &matrix)
  {
    // Consecutive local columns are neighbours in every row, so one search places them all.
    struct Run
    {
      std::size_t first;
      int column;
      int size;
      int position;
    };
    const Epetra_CrsMatrix &epetra = matrix.trilinos_matrix();
    std::vector<Run> runs;
    for (std::size_t j = 0; j < dofs.size(); ++j)
      if (const int column = epetra.LCID(static_cast<int>(dofs[j]));
          !runs.empty() && column == runs.back().column + runs.back().size)
        ++runs.back().size;
      else
        runs.push_back({j, column, 1, 0});

    for (std::size_t i = 0; i < dofs.size(); ++i)
    {
      const int row = epetra.LRID(static_cast<int>(dofs[i]));
      if (row < 0)
      {
        matrix.add(dofs[i], dofs.size(), dofs.data(), &values(i, 0), false);
        continue;
      }

      int n_entries = 0;
      double *entries = nullptr;
      int *columns = nullptr;
      epetra.ExtractMyRowView(row, n_entries, entries, columns);
      for (Run &run : runs)
      {
        if (run.position >= n_entries || columns[run.position] != run.column)
          run.position =
            static_cast<int>(std::lower_bound(columns, columns + n_entries, run.column) - columns);
        Assert(run.position + run.size <= n_entries &&
                 columns[run.position + run.size - 1] == run.column + run.size - 1,
               dealii::ExcInternalError());
        const double *source = &values(i, run.first);
        std::transform(source, source + run.size, entries + run.position, entries + run.position,
                       std::plus());
      }
    }
  }
} // namespace Tenon::internal
