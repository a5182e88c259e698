#include "base/dense.h"

#include <deal.II/base/exceptions.h>

// LAPACK's Cholesky factorization with pivoting, which stops at the rank of the matrix.
extern "C" void dpstrf_(const char *triangle,
                        const int *n,
                        double *a,
                        const int *lda,
                        int *pivots,
                        int *rank,
                        const double *tolerance,
                        double *work,
                        int *info,
                        std::size_t triangle_length);

namespace Tenon::internal
{
  MatrixXd
  root_of(MatrixXd matrix)
  {
    AssertDimension(matrix.rows(), matrix.cols());
    const auto n = static_cast<int>(matrix.rows());
    const double tolerance = 1e-15 * matrix.diagonal().maxCoeff();
    std::vector<int> pivots(n);
    VectorXd work(2 * n);
    int rank = 0;
    int info = 0;
    dpstrf_("L", &n, matrix.data(), &n, pivots.data(), &rank, &tolerance, work.data(), &info, 1);
    MatrixXd root = MatrixXd::Zero(n, rank);
    for (int i = 0; i < n; ++i)
      root.row(pivots[i] - 1).head(std::min(i + 1, rank)) =
        matrix.row(i).head(std::min(i + 1, rank));
    return root;
  }

  std::vector<Index>
  independent_columns(const MatrixXd &matrix, const double tolerance)
  {
    std::vector<Index> columns;
    if (matrix.size() == 0)
      return columns;

    const Eigen::ColPivHouseholderQR<MatrixXd> qr(matrix);
    for (Index i = 0; i < std::min(matrix.rows(), matrix.cols()); ++i)
    {
      if (!(std::abs(qr.matrixQR()(i, i)) > tolerance))
        break;
      columns.push_back(qr.colsPermutation().indices()[i]);
    }
    return columns;
  }

  MatrixXd
  solve_dense(const MatrixXd &a, const MatrixXd &b)
  {
    AssertDimension(a.rows(), a.cols());
    AssertDimension(a.rows(), b.rows());
    if (b.size() == 0)
      return b;
    return a.partialPivLu().solve(b);
  }

  MatrixXd
  inverse_of(const MatrixXd &matrix)
  {
    return solve_dense(matrix, MatrixXd::Identity(matrix.rows(), matrix.rows()));
  }

  MatrixXd
  inverse_of_definite(const MatrixXd &matrix)
  {
    const VectorXd scaling = matrix.diagonal().cwiseSqrt().cwiseInverse();
    return scaling.asDiagonal() * inverse_of(scaling.asDiagonal() * matrix * scaling.asDiagonal()) *
           scaling.asDiagonal();
  }
} // namespace Tenon::internal
