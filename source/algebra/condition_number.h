#pragma once

#include <tenon/algebra/matrix_sum.h>

namespace Tenon::internal
{
  /// Return a lower bound on the condition number in the 1-norm, which is rarely off by more than a
  /// factor of 3. The call is collective, and factorizes the matrix.
  double estimate_condition_number(const MatrixSum &matrix, bool symmetric);
} // namespace Tenon::internal
