#pragma once

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * Eliminate the first @p n unknowns of a small symmetric matrix [A B; B^T C], given as its lower
   * triangle, without pivoting. C becomes C - B^T A^-1 B, and @p solution A^-1 B, row by row.
   * Returns the number of negative pivots. Throws a StepFailure at a zero one.
   */
  unsigned int eliminate_leading(MatrixXd &matrix, Index n, double *solution);
} // namespace Tenon::internal
