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

    /// The sign of the determinant: +1 or -1, or 0 if the solver cannot tell.
    int determinant_sign = 0;

    /// Return false if the factorization has shown a negative eigenvalue. A true result proves
    /// stability only if the number of negative pivots is known.
    bool
    is_stable() const
    {
      return negative_pivots.value_or(0) == 0 && determinant_sign >= 0;
    }
  };

  /// The interface of plugins that solve linear systems with a distributed square matrix. All calls
  /// are collective.
  class LinearSolver : public Plugin
  {
  public:
    /// Prepare for solving with @p matrix, which need not outlive the call, and return what that
    /// reveals about its eigenvalues. Throws a StepFailure if the matrix is singular.
    virtual Inertia factorize(const MatrixSum &matrix, bool symmetric) = 0;

    /// Replace the right-hand side in @p vector by the solution of the system with the matrix that
    /// was last factorized, or with its transpose.
    virtual void solve(Epetra_Vector &vector, bool transposed) = 0;

    /// Return whether the solver wants a call of set_rigid_motions() before each factorization, as
    /// algebraic multigrid does.
    virtual bool
    needs_rigid_motions() const
    {
      return false;
    }

    /// Receive the values of the three translations and the three rotations at each locally owned
    /// unknown. The list includes the unknowns that constraints eliminate.
    virtual void
    set_rigid_motions(const std::vector<std::array<double, 6>> & /*motions*/)
    {
    }

    /// Return the total number of iterations of all solves so far, which is zero for a direct
    /// solver.
    virtual std::size_t
    n_iterations() const
    {
      return 0;
    }
  };
} // namespace Tenon
