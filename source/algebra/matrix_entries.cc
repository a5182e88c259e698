#include <tenon/base/exceptions.h>

#include "algebra/epetra_tools.h"
#include "algebra/matrix_entries.h"

#include <deal.II/base/mpi.h>

#include <numeric>
#include <utility>

namespace Tenon::internal
{
  NumberedEntries::NumberedEntries(const MatrixSum &matrix, const bool symmetric)
    : symmetric(symmetric)
  {
    communicator = communicator_of(matrix.map);
    const int n_rows = matrix.map.NumMyElements();
    sizes = dealii::Utilities::MPI::all_gather(communicator, n_rows);
    starts.resize(sizes.size());
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);

    Epetra_Vector numbers(matrix.map);
    std::iota(numbers.Values(), numbers.Values() + n_rows, starts[matrix.map.Comm().MyPID()] + 1);
    const auto as_list = [](const Epetra_Vector &vector)
    { return std::vector<int>(vector.Values(), vector.Values() + vector.MyLength()); };
    for (const Epetra_CrsMatrix *term : matrix.terms)
      terms.push_back({term, as_list(on_map(term->RowMap(), numbers)),
                       as_list(at_columns(*term, on_map(term->DomainMap(), numbers)))});
  }

  void
  NumberedEntries::require_finite(const double sum_of_magnitudes) const
  {
    if (dealii::Utilities::MPI::logical_or(!std::isfinite(sum_of_magnitudes), communicator))
      throw StepFailure("the tangent matrix is not finite");
  }

  bool
  MatrixEntries::copy_from(const MatrixSum &matrix, const bool symmetric)
  {
    const NumberedEntries given(matrix, symmetric);
    RowDistribution::operator=(given);
    n_copied = 0;
    double sum = 0;
    given.for_each(
      [&](const int row, const int column, const double value)
      {
        put(row, column, value);
        sum += std::abs(value);
      });
    if (n_copied != values.size())
      forget_entries_not_copied();
    given.require_finite(sum);
    return !dealii::Utilities::MPI::logical_or(std::exchange(is_pattern_changed, false),
                                               communicator);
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
