#include <tenon/base/exceptions.h>

#include "algebra/epetra_tools.h"
#include "algebra/matrix_entries.h"

#include <deal.II/base/mpi.h>

#include <boost/serialization/utility.hpp>

#include <numeric>
#include <utility>

namespace Tenon::internal
{
  NumberedEntries::NumberedEntries(const MatrixSum &matrix,
                                   const bool symmetric,
                                   const std::vector<int> &leading_rows)
    : symmetric(symmetric)
  {
    communicator = communicator_of(matrix.map);
    const int n_rows = matrix.map.NumMyElements();
    const int rank = matrix.map.Comm().MyPID();
    int next_leading = 1;
    for (const auto &[size, n_own_leading] : dealii::Utilities::MPI::all_gather(
           communicator, std::pair(n_rows, static_cast<int>(leading_rows.size()))))
    {
      next_leading += std::ssize(sizes) < rank ? n_own_leading : 0;
      n_leading += n_own_leading;
      sizes.push_back(size);
    }
    starts.resize(sizes.size());
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);

    Epetra_Vector numbers(matrix.map);
    std::iota(numbers.Values(), numbers.Values() + n_rows, n_leading + starts[rank] + 1);
    for (const int row : leading_rows)
      numbers[matrix.map.LID(row)] = next_leading++;
    const auto as_list = [](const Epetra_Vector &vector)
    { return std::vector<int>(vector.Values(), vector.Values() + vector.MyLength()); };
    row_numbers = as_list(numbers);
    constexpr int rows_per_piece = 2048;
    for (const Epetra_CrsMatrix *term : matrix.terms)
    {
      for (int first = 0; first < term->NumMyRows(); first += rows_per_piece)
        pieces.push_back(
          {terms.size(), first, std::min(first + rows_per_piece, term->NumMyRows())});
      terms.push_back({term, as_list(on_map(term->RowMap(), numbers)),
                       as_list(at_columns(*term, on_map(term->DomainMap(), numbers)))});
    }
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
