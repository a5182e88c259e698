#include "analysis/tangent_pattern.h"

namespace Tenon::internal
{
  void
  add_cell_couplings(const Structure &structure, dealii::DynamicSparsityPattern &pattern)
  {
    const std::size_t n = structure.relevant_dofs.n_elements();
    std::vector<std::vector<const PlacedCell *>> cells_at(n);
    for (const PlacedCell &cell : structure.cells)
      for (const unsigned int dof : cell.local_dofs)
        cells_at[dof].push_back(&cell);

    std::vector<std::size_t> last_seen_in(n, n);
    std::vector<DofIndex> columns;
    std::size_t row = 0;
    for (const DofIndex global_row : structure.relevant_dofs)
    {
      // The components of a node lie in the same cells.
      if (row == 0 || cells_at[row] != cells_at[row - 1])
      {
        columns.clear();
        for (const PlacedCell *cell : cells_at[row])
          for (std::size_t i = 0; i < cell->dofs.size(); ++i)
            if (std::exchange(last_seen_in[cell->local_dofs[i]], row) != row)
              columns.push_back(cell->dofs[i]);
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
