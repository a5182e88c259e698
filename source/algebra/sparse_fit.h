#pragma once

#include "base/dense.h"

#include <functional>

namespace Tenon::internal
{
  /// A few columns of a matrix, with a positive weight for each.
  struct SparseFit
  {
    std::vector<Index> columns;
    VectorXd weights;
  };

  /**
   * Approximate @p target by as few columns of @p matrix as a greedy choice finds, until
   * @p is_enough for the misfit and their number. This is the method of Lawson and Hanson for
   * nonnegative least squares, which here takes next the column that lowers the misfit most.
   */
  SparseFit
  fit_sparsely(const MatrixXd &matrix,
               const VectorXd &target,
               const std::function<bool(const VectorXd &misfit, std::size_t n_columns)> &is_enough);
} // namespace Tenon::internal
