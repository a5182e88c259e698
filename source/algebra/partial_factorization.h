#pragma once

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * Eliminate the first @p n unknowns of a small symmetric matrix [A B; B^T C] by an L D L^T
   * factorization without pivoting. Only the lower triangle is read, and the upper one may be
   * overwritten.
   *
   * C is replaced by the Schur complement C - B^T A^-1 B, and A^-1 B is written to @p solution row
   * by row. Returns the number of negative pivots, which is that of the negative eigenvalues of A.
   * Throws a StepFailure if a pivot is zero.
   */
  unsigned int eliminate_leading(MatrixXd &matrix, Index n, double *solution);
} // namespace Tenon::internal
