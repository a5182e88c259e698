#pragma once

#include <tenon/algebra/null_space_solver.h>

#include "algebra/row_groups.h"

namespace Tenon::internal
{
  /**
   * The dense factorization of one group of rows. With the independent rows split by columns as
   * [G_u G_v], it eliminates the unknowns u = -G_u^-1 (G_v v + c).
   */
  class GroupElimination
  {
  public:
    /// Find the independent rows. Only the columns that may be eliminated count.
    explicit GroupElimination(const std::vector<ConstraintRow> &group);

    /// Take new values of the same rows. Throws a StepFailure if their rank has dropped.
    void update(const std::vector<ConstraintRow> &group);

    bool has_full_rank() const;
    std::vector<RedundantRow> redundant_rows() const;

    /// Global indices.
    std::vector<int> all_rows;
    std::vector<int> independent_rows;
    std::vector<int> eliminated;
    std::vector<int> kept;

    /// G_u^-1 and -G_u^-1 G_v.
    RowMajorMatrix inverse;
    RowMajorMatrix dependence;

  private:
    void load(const std::vector<ConstraintRow> &group);
    void choose_pivots();

    /// False if the pivots have become much worse than the best choice would be.
    bool eliminate();

    std::vector<int> columns;
    VectorXd column_scales;
    VectorXd row_norms;
    /// The rows with scaled columns and unit norm.
    MatrixXd scaled;

    /// Positions in that matrix.
    std::vector<Index> candidates;
    std::vector<Index> pivot_rows;
    std::vector<Index> pivot_columns;
  };
} // namespace Tenon::internal
