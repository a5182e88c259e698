#pragma once

#include <deal.II/base/symmetric_tensor.h>

#include <Eigen/Dense>

#include <array>

/// Symmetric tensors as vectors, in the order 11, 22, 33, 12, 13, 23. Shear strains are doubled.
namespace Tenon::internal::Voigt
{
  using Vector = Eigen::Matrix<double, 6, 1>;
  using Matrix = Eigen::Matrix<double, 6, 6>;

  constexpr std::array<std::array<unsigned int, 2>, 6> indices = {
    {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

  /// The strain sym(a b^T).
  inline Vector
  symmetric_product(const Eigen::Vector3d &a, const Eigen::Vector3d &b)
  {
    return {a[0] * b[0],
            a[1] * b[1],
            a[2] * b[2],
            a[0] * b[1] + a[1] * b[0],
            a[0] * b[2] + a[2] * b[0],
            a[1] * b[2] + a[2] * b[1]};
  }

  inline dealii::SymmetricTensor<2, 3>
  strain_tensor(const Vector &e)
  {
    return dealii::SymmetricTensor<2, 3>({e[0], e[1], e[2], e[3] / 2, e[4] / 2, e[5] / 2});
  }

  inline Vector
  stress_vector(const dealii::SymmetricTensor<2, 3> &s)
  {
    return Vector::Map(s.begin_raw());
  }

  /// deal.II stores a tensor of rank four as this very matrix, which is symmetric for a tangent.
  inline Eigen::Map<const Matrix>
  tangent_matrix(const dealii::SymmetricTensor<4, 3> &c)
  {
    return Matrix::Map(c.begin_raw());
  }
} // namespace Tenon::internal::Voigt
