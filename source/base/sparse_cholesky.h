#pragma once

#include "base/dense.h"

#include <Eigen/SparseCore>

#include <memory>

namespace Tenon::internal
{
  /// CHOLMOD's supernodal factorization, of matrices that are given as their lower triangles.
  class SparseCholesky
  {
  public:
    using Matrix = Eigen::SparseMatrix<double>;

    SparseCholesky();
    ~SparseCholesky();

    void analyze(const Matrix &lower);

    /// False if the matrix is not positive definite, or its factor too large for 32-bit indices.
    bool factorize(const Matrix &lower);

    MatrixXd solve(const MatrixXd &columns) const;

  private:
    struct Factor;
    std::unique_ptr<Factor> factor;
  };
} // namespace Tenon::internal
