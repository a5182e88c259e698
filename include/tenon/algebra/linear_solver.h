#pragma once

#include <tenon/algebra/matrix_sum.h>
#include <tenon/base/plugin.h>

#include <array>
#include <optional>

namespace Tenon
{
  /// What a factorization reveals about the eigenvalues of a matrix.
  struct Inertia
  {
    /// The number of negative eigenvalues. Known for symmetric matrices only.
    std::optional<unsigned int> negative_pivots;

    /// +1 or -1; 0 if the solver cannot tell.
    int determinant_sign = 0;

    bool
    is_stable() const
    {
      return negative_pivots.value_or(0) == 0 && determinant_sign >= 0;
    }
  };

  /// A solver for a distributed square matrix. All calls are collective.
  class LinearSolver : public Plugin
  {
  public:
    /// The matrix need not outlive the call. Throws a StepFailure if it is singular.
    virtual Inertia factorize(const MatrixSum &matrix, bool symmetric) = 0;

    /// Replace a right-hand side by the solution, with the matrix or its transpose.
    virtual void solve(Epetra_Vector &vector, bool transposed) = 0;

    /// If so, it is given the values of the six rigid motions at all owned unknowns, reduced or
    /// not.
    virtual bool
    needs_rigid_motions() const
    {
      return false;
    }
    virtual void
    set_rigid_motions(const std::vector<std::array<double, 6>> & /*motions*/)
    {
    }

    /// Those of all solves so far.
    virtual std::size_t
    n_iterations() const
    {
      return 0;
    }
  };
} // namespace Tenon
