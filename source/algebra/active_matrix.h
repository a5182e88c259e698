#pragma once

#include "algebra/sparse_rows.h"

#include <algorithm>

namespace Tenon::internal
{
  /// A sparse matrix under Gaussian elimination, which can be read by rows and by columns while its
  /// rows fill in. Stored zeros count as entries.
  class ActiveMatrix
  {
  public:
    /// Take the entries of @p matrix in the columns that @p is_used marks.
    ActiveMatrix(const SparseRows &matrix, const std::vector<bool> &is_used);

    /// Return the rows that have an entry in a column.
    const std::vector<int> &rows_in(int column);

    /// Return the value of an entry, which must exist.
    double &
    at(const int row, const int column)
    {
      return std::ranges::lower_bound(rows[row], column, {}, &RowEntry::column)->value;
    }

    /// Subtract a multiple of the entries @p other, which are in ascending order, from a row. This
    /// also clears that row of removed columns.
    void subtract(int row, double factor, const std::vector<RowEntry> &other);

    /// Remove a row, and return its entries in the columns that are left.
    std::vector<RowEntry> remove_row(int row);

    /// The entries of each row in ascending order, and the largest magnitude among them.
    std::vector<std::vector<RowEntry>> rows;
    std::vector<double> row_sizes;

    /// The number of entries in each column, and whether the column has been removed.
    std::vector<int> counts;
    std::vector<unsigned char> is_removed;

  private:
    /// The rows of each column, among which may be removed ones.
    std::vector<std::vector<int>> columns;
    std::vector<RowEntry> merged;
  };
} // namespace Tenon::internal
