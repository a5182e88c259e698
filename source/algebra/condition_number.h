#pragma once

#include <tenon/algebra/matrix_sum.h>

namespace Tenon::internal
{
  /// A lower bound on the condition number in the 1-norm, rarely off by more than a factor of 3.
  double estimate_condition_number(const MatrixSum &matrix, bool symmetric);
} // namespace Tenon::internal
