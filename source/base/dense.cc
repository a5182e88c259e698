#include "base/dense.h"

namespace Tenon::internal
{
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
