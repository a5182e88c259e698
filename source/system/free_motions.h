#pragma once

#include "base/dense.h"

#include <Eigen/SparseCore>
#include <SuiteSparse_config.h>

namespace Tenon::internal
{
  /**
   * The null space of a sparse matrix, from a rank-revealing QR factorization. With the columns
   * permuted so that R = [R_1 R_2] has an invertible R_1, its basis is N = [-R_1^-1 R_2; I]. That
   * matrix would be dense, so it is only applied and never formed.
   */
  class FreeMotions
  {
  public:
    using Matrix = Eigen::SparseMatrix<double, Eigen::ColMajor, SuiteSparse_long>;

    /// Factorize @p restraints, which must have at least as many rows as columns. A column is
    /// dependent if it lies within @p tolerance of the span of the others.
    FreeMotions(const Matrix &restraints, double tolerance);

    Index dimension() const;

    /// Return the first vector of the basis. The dimension must not be zero.
    VectorXd any() const;

    /// Return the motion N y with (N^T M N) y = N^T f. A mechanism with the positive definite
    /// @p mass M starts to move in this way under the @p force f.
    VectorXd driven_by(const VectorXd &force, const Matrix &mass) const;

    /// Return the product with N.
    VectorXd expand(const VectorXd &coefficients) const;

  private:
    /// Return the product with N^T.
    VectorXd reduce(const VectorXd &vector) const;

    /// The blocks R_1 and R_2, and the original index of each column of R.
    Matrix independent;
    Matrix dependent;
    std::vector<Index> columns;
  };
} // namespace Tenon::internal
