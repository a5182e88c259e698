#pragma once

#include "algebra/epetra_tools.h"
#include "base/dense.h"

namespace Tenon::internal
{
  /// One row of the constraint Jacobian with what is known of its columns, ready to travel.
  struct ConstraintRow
  {
    int index;
    std::vector<int> columns;
    std::vector<double> values;
    /// The scale of each column, negated if the unknown may not be eliminated.
    std::vector<double> signed_scales;

    template <class Archive>
    void
    serialize(Archive &archive, const unsigned int /*version*/)
    {
      archive &index &columns &values &signed_scales;
    }
  };

  /**
   * The connected components of some rows of a distributed matrix, where two rows are connected if
   * they share a column that may be eliminated. Each component belongs to one rank.
   */
  class RowGroups
  {
  public:
    /**
     * @param rows The local indices of the rows to be grouped.
     * @param signed_scales For each unknown, on the domain map: see ConstraintRow.
     */
    RowGroups(const Epetra_CrsMatrix &matrix,
              std::vector<int> rows,
              const Epetra_Vector &signed_scales);

    /// The present values of this rank's groups. Groups and rows always come in the same order.
    std::vector<std::vector<ConstraintRow>> gather(const Epetra_CrsMatrix &matrix) const;

  private:
    std::vector<int> rows;
    /// For each row, the owner and the global index of the row that stands for its group.
    std::vector<std::pair<unsigned int, int>> leaders;
    Epetra_Vector column_scales;
  };
} // namespace Tenon::internal
