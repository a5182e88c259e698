#pragma once

#include "algebra/active_matrix.h"

#include <array>
#include <optional>
#include <queue>

namespace Tenon::internal
{
  struct Pivot
  {
    int row;
    int column;
  };

  /// What a Gaussian elimination has subtracted from each row, from which follows how the dependent
  /// rows depend on the others.
  class Combinations
  {
  public:
    Combinations() = default;

    /// The columns of the @p subtractions are positions in the list of @p pivots.
    Combinations(int n_rows, const std::vector<Triplet> &subtractions, std::vector<Pivot> pivots);

    /// Return the rows of pivots that take part in any of the dependent @p rows with a coefficient
    /// above @p least. This costs no more for many rows than one pass over the subtractions.
    std::vector<int> sources_of(const std::vector<int> &rows, double least);

  private:
    SparseRows lower;
    std::vector<Pivot> pivots;

    /// The work space, which is zero between calls.
    std::vector<double> coefficients;
  };

  /**
   * A sparse Gaussian elimination that reveals the rank of a matrix whose rows have unit length.
   *
   * A pivot must be large within both its row and its column, which is threshold rook pivoting.
   * Among such entries, those come first whose elimination takes the least work, as in Markowitz's
   * method. So a tree is taken apart from its leaves, without any fill. A row is dependent once
   * nothing but round-off is left of it.
   *
   * SuiteSparse's QR does not serve here. It takes columns in a fixed order however small they have
   * become, and to reveal the dependent rows it would factorize the transpose, whose factor is full
   * if all rows share one column.
   */
  class PivotSearch
  {
  public:
    /// Eliminate within the columns that @p is_candidate marks. A row is dependent if all that is
    /// left of it is below @p tolerance. A pivot has at least the @p share_of_row of its row's
    /// largest entry.
    PivotSearch(const SparseRows &matrix,
                const std::vector<bool> &is_candidate,
                double tolerance,
                double share_of_row);

    /// The pivots in the order of elimination, and the rows that have none.
    std::vector<Pivot> pivots;
    std::vector<int> dependent_rows;

    /// The multiples of the pivots' rows that were subtracted from each row.
    std::vector<Triplet> subtractions;

  private:
    /// What has been added to a row so far.
    struct Ancestry
    {
      /// The same combination of random numbers. Their size estimates that of the coefficients, and
      /// so how much round-off the row has gathered.
      std::array<double, 4> probes;

      /// The number of original rows in it, counted as often as they were added.
      double n_rows = 1;
    };

    /// Return the best row for a pivot in a column, if any is large enough.
    std::optional<int> choose_in(int column);

    /// Return the least work that a pivot in a column can take.
    double work_in(int column);
    void eliminate(Pivot pivot);

    /// Drop a row if it has become dependent.
    void review(int row);

    /// Have a column looked at, no later than the pivots that take this much work.
    void offer(int column, double work);

    ActiveMatrix active;
    double tolerance;
    double share_of_row;
    std::vector<Ancestry> ancestries;

    /// The columns by their expected work, and the least work with which each is in the queue.
    /// Columns without a pivot leave the queue until one of their rows changes.
    using Offer = std::pair<float, int>;
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> queue;
    std::vector<float> offers;

    /// The magnitudes of the entries of the column that is being looked at.
    std::vector<double> sizes;
  };
} // namespace Tenon::internal
