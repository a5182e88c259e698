#pragma once

#include "algebra/epetra_tools.h"

namespace Tenon::internal
{
  /// Some rows of the constraint Jacobian, as a matrix with only the columns that they touch.
  struct RowGroup
  {
    /// The global indices of the rows, in ascending order.
    std::vector<int> rows;

    /// The place of the first row in RowGroups::rows, where the others follow it.
    int first_place = 0;

    /// The places of the columns in RowGroups::columns, in ascending order.
    std::vector<int> columns;

    /// For each column, the typical size of its unknown, with a negative sign if the unknown may
    /// not be eliminated.
    std::vector<double> signed_scales;

    /// The entries, whose columns are positions in the two lists above.
    SparseRows matrix;

    /// This is set whenever a value changes. Whoever has dealt with the change resets it.
    bool has_changed = true;
  };

  /**
   * The connected components of some rows of a distributed matrix, where two rows are connected if
   * they share a column that may be eliminated. Each component belongs to one rank. The components
   * of a single entry, which supports give by the thousand, form one group on each rank.
   *
   * All calls are collective.
   */
  class RowGroups
  {
  public:
    /// Group the local @p selected_rows of @p matrix. @p signed_scales lies on the domain map, and
    /// has the same meaning as in RowGroup.
    RowGroups(const Epetra_CrsMatrix &matrix,
              std::vector<int> selected_rows,
              const Epetra_Vector &signed_scales);

    /// Copy the present values of the rows into the groups. Returns false, and copies nothing, if
    /// the pattern of the rows has changed.
    bool update(const Epetra_CrsMatrix &matrix);

    /// This rank's groups, and the global indices of their rows and of their columns.
    std::vector<RowGroup> groups;
    std::vector<int> rows;
    std::vector<int> columns;

  private:
    /// The local rows, the rank that owns the group of each, and their global columns, with -1
    /// after each row.
    std::vector<int> selected;
    std::vector<int> owners;
    std::vector<int> pattern;

    /// For each row in the order of arrival, its group and its position there.
    std::vector<std::pair<int, int>> destinations;
  };
} // namespace Tenon::internal
