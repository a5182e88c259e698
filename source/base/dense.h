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

  /// A view of contiguous numbers as a vector.
  template <typename Container>
  Eigen::Map<const VectorXd>
  as_vector(const Container &numbers)
  {
    return {numbers.data(), length_of(numbers)};
  }

  /**
   * A largest set of independent columns, best conditioned first, from a QR factorization with
   * column pivoting. A column is dependent if it is within @p tolerance of the span of the others.
   */
  std::vector<Index> independent_columns(const MatrixXd &matrix, double tolerance);

  /// L with L L^T equal to a semidefinite matrix whose rows have one unit, and as few columns as
  /// may be.
  MatrixXd root_of(MatrixXd matrix);

  /// The solution X of A X = B for a square A, by LU factorization with partial pivoting.
  MatrixXd solve_dense(const MatrixXd &a, const MatrixXd &b);

  MatrixXd inverse_of(const MatrixXd &matrix);

  /// The same for a positive definite matrix, whose rows may have different units.
  MatrixXd inverse_of_definite(const MatrixXd &matrix);
} // namespace Tenon::internal
