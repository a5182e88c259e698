#include <tenon/base/exceptions.h>

#include "algebra/epetra_tools.h"
#include "algebra/matrix_entries.h"

#include <deal.II/base/mpi.h>

#include <numeric>
#include <utility>

namespace Tenon::internal
{
  bool
  MatrixEntries::copy_from(const MatrixSum &matrix, const bool symmetric)
  {
    communicator = communicator_of(matrix.map);
    const int n_rows = matrix.map.NumMyElements();
    sizes.resize(matrix.map.Comm().NumProc());
    starts.resize(sizes.size());
    MPI_Allgather(&n_rows, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);

    const int first = starts[matrix.map.Comm().MyPID()] + 1;
    Epetra_Vector numbers(matrix.map);
    std::iota(numbers.Values(), numbers.Values() + n_rows, first);

    n_copied = 0;
    for (const Epetra_CrsMatrix *term : matrix.terms)
      copy_term(*term, numbers, symmetric);
    if (n_copied != values.size())
      forget_entries_not_copied();

    const bool finite =
      std::ranges::all_of(values, [](const double x) { return std::isfinite(x); });
    if (dealii::Utilities::MPI::logical_or(!finite, communicator))
      throw StepFailure("the tangent matrix is not finite");
    return !dealii::Utilities::MPI::logical_or(std::exchange(is_pattern_changed, false),
                                               communicator);
  }

  /// Indices outside the map get the number 0.
  void
  MatrixEntries::copy_term(const Epetra_CrsMatrix &term,
                           const Epetra_Vector &numbers,
                           const bool symmetric)
  {
    const Epetra_Vector row_numbers = on_map(term.RowMap(), numbers);
    const Epetra_Vector imported = at_columns(term, on_map(term.DomainMap(), numbers));
    const std::vector<int> column_numbers(imported.Values(),
                                          imported.Values() + imported.MyLength());
    for (int i = 0; i < term.NumMyRows(); ++i)
    {
      const auto row = static_cast<int>(row_numbers[i]);
      const int last_column = symmetric || row == 0 ? row : std::numeric_limits<int>::max();
      const RowView view(term, i);
      for (std::size_t k = 0; k < view.columns.size(); ++k)
        if (const int column = column_numbers[view.columns[k]]; column > 0 && column <= last_column)
          put(row, column, view.values[k]);
    }
  }

  void
  MatrixEntries::put(const int row, const int column, const double value)
  {
    if (n_copied < values.size() && rows[n_copied] == row && columns[n_copied] == column)
      values[n_copied] = value;
    else
    {
      forget_entries_not_copied();
      rows.push_back(row);
      columns.push_back(column);
      values.push_back(value);
    }
    ++n_copied;
  }

  void
  MatrixEntries::forget_entries_not_copied()
  {
    is_pattern_changed = true;
    rows.resize(n_copied);
    columns.resize(n_copied);
    values.resize(n_copied);
  }

} // namespace Tenon::internal
