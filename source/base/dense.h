#pragma once

#include <tenon/base/rotation.h>

#include <Eigen/Dense>

/// Eigen does the dense algebra inside the library. Public headers speak deal.II.
namespace Tenon::internal
{
  using Eigen::Index;
  using Eigen::MatrixXd;
  using Eigen::VectorXd;
  using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  inline Eigen::Vector3d
  to_eigen(const Vector3 &v)
  {
    return {v[0], v[1], v[2]};
  }

  inline Eigen::Matrix3d
  to_eigen(const Matrix3 &m)
  {
    return Eigen::Matrix3d::NullaryExpr([&](const Index i, const Index j) { return m[i][j]; });
  }

  inline Vector3
  to_tensor(const Eigen::Vector3d &v)
  {
    return Vector3({v[0], v[1], v[2]});
  }

  template <typename Container>
  Index
  length_of(const Container &container)
  {
    return static_cast<Index>(container.size());
  }

  /// Return a view of contiguous numbers as an Eigen vector.
  template <typename Container>
  Eigen::Map<const VectorXd>
  as_vector(const Container &numbers)
  {
    return {numbers.data(), length_of(numbers)};
  }

  /**
   * Return a largest set of independent columns, in the order in which a QR factorization with
   * column pivoting picks them. A column is dependent if it lies within @p tolerance of the span of
   * those picked before.
   */
  std::vector<Index> independent_columns(const MatrixXd &matrix, double tolerance);

  /**
   * Return a matrix L with L L^T = @p matrix and with as many columns as its rank. The matrix must
   * be positive semidefinite, and its entries must have one unit, since the rank is judged against
   * the largest of them.
   */
  MatrixXd root_of(MatrixXd matrix);

  /// Solve A X = B for a square A, by LU factorization with partial pivoting.
  MatrixXd solve_dense(const MatrixXd &a, const MatrixXd &b);

  MatrixXd inverse_of(const MatrixXd &matrix);

  /// Invert a positive definite matrix. It is scaled to a unit diagonal first, so its rows may have
  /// different units.
  MatrixXd inverse_of_definite(const MatrixXd &matrix);
} // namespace Tenon::internal
