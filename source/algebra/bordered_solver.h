#pragma once

#include <tenon/algebra/linear_solver.h>

namespace Tenon::internal
{
  /// The few rows and columns around a sparse matrix that would fill it if they were eliminated
  /// first. Without them, the matrix of a stable structure is positive definite.
  struct Border
  {
    /// The inertia of the matrix on the null space of the border's constraints, from that of the
    /// whole matrix. Each constraint adds one negative and one positive eigenvalue.
    Inertia
    without_constraints(Inertia whole) const
    {
      if (whole.negative_pivots)
        *whole.negative_pivots -= std::min(n_constraints, *whole.negative_pivots);
      whole.determinant_sign *= n_constraints % 2 == 0 ? 1 : -1;
      return whole;
    }

    /// The global indices of those that this rank owns.
    std::vector<int> rows;

    /// How many of them, on all ranks, belong to multipliers.
    unsigned int n_constraints = 0;
  };

  /// A further base for a LinearSolver that takes a matrix with a Border.
  class BorderedSolver
  {
  public:
    virtual ~BorderedSolver() = default;

    /// As LinearSolver::factorize(), but the result is Border::without_constraints().
    virtual Inertia
    factorize_bordered(const MatrixSum &matrix, bool symmetric, const Border &border) = 0;
  };
} // namespace Tenon::internal
