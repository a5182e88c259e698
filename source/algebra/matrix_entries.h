#pragma once

#include <tenon/algebra/matrix_sum.h>

#include "algebra/epetra_tools.h"

namespace Tenon::internal
{
  /// How the rows of a matrix are spread. They are numbered contiguously from 1, in the order of
  /// the ranks, as MUMPS wants them.
  struct RowDistribution
  {
    MPI_Comm communicator = MPI_COMM_NULL;

    /// For each rank, the number of its rows, and the number of rows on all ranks before it.
    std::vector<int> sizes;
    std::vector<int> starts;
  };

  /// A view of this rank's entries of a MatrixSum. Several entries at one place stand for their
  /// sum.
  class NumberedEntries : public RowDistribution
  {
  public:
    /**
     * Only the lower triangle is seen if the matrix is @p symmetric. The owned @p leading_rows of
     * all ranks get the first numbers. All other numbers are then raised by their count, and have
     * gaps where those rows were. The call is collective.
     */
    NumberedEntries(const MatrixSum &matrix,
                    bool symmetric,
                    const std::vector<int> &leading_rows = {});

    /// The entries come in pieces, each of which is some rows of one term.
    struct Piece
    {
      std::size_t term;
      int first_row;
      int end_row;
    };

    /// Call @p use with the row, the column and the value of each entry.
    template <typename Use>
    void
    for_each(const Use &use) const
    {
      for (const Piece &piece : pieces)
        for_each_in(piece, use);
    }

    template <typename Use>
    void
    for_each_in(const Piece &piece, const Use &use) const
    {
      const auto &[matrix, rows, columns] = terms[piece.term];
      for (int i = piece.first_row; i < piece.end_row; ++i)
      {
        const int row = rows[i];
        const int last_column = symmetric || row == 0 ? row : std::numeric_limits<int>::max();
        const RowView view(*matrix, i);
        for (std::size_t k = 0; k < view.columns.size(); ++k)
          if (const int column = columns[view.columns[k]]; column > 0 && column <= last_column)
            use(row, column, view.values[k]);
      }
    }

    /// Throw a StepFailure on all ranks unless the sum of the magnitudes is finite on each.
    void require_finite(double sum_of_magnitudes) const;

    /// The count of the leading rows on all ranks, and the number of each owned row.
    int n_leading = 0;
    std::vector<int> row_numbers;

    std::vector<Piece> pieces;

  private:
    /// The numbers of the local rows and columns are 0 outside the map of the sum.
    struct Term
    {
      const Epetra_CrsMatrix *matrix;
      std::vector<int> rows;
      std::vector<int> columns;
    };

    bool symmetric;
    std::vector<Term> terms;
  };

  /// A copy of those entries as lists, which is the form that MUMPS takes.
  class MatrixEntries : public RowDistribution
  {
  public:
    /**
     * Copy the entries of @p matrix, or only its lower triangle if it is @p symmetric. Returns true
     * if the pattern is the same as in the last call on all ranks, so that a solver can keep its
     * analysis. Throws a StepFailure if a value is not finite. The call is collective.
     */
    bool copy_from(const MatrixSum &matrix, bool symmetric);

    std::vector<int> rows;
    std::vector<int> columns;
    std::vector<double> values;

  private:
    /// Store the next entry. It overwrites that of the last copy as long as the patterns agree.
    void put(int row, int column, double value);

    /// Drop what remains of the last copy, and note that the pattern has changed.
    void forget_entries_not_copied();

    std::size_t n_copied = 0;
    bool is_pattern_changed = true;
  };
} // namespace Tenon::internal
