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

  /// The strain sym(m).
  inline Vector
  symmetric_part(const Eigen::Matrix3d &m)
  {
    return {m(0, 0), m(1, 1), m(2, 2), m(0, 1) + m(1, 0), m(0, 2) + m(2, 0), m(1, 2) + m(2, 1)};
  }

  inline Eigen::Matrix3d
  stress_matrix(const Vector &s)
  {
    return (Eigen::Matrix3d() << s[0], s[3], s[4], s[3], s[1], s[5], s[4], s[5], s[2]).finished();
  }

  /// The relative change of an area normal to direction 3, from the Green strains in its plane. It
  /// is sqrt(det C) - 1 for the 2 x 2 matrix C, in a form that keeps the digits of small strains.
  inline double
  area_change(const double e_11, const double e_22, const double twice_e_12)
  {
    const double growth = 2 * (e_11 + e_22) + 4 * e_11 * e_22 - twice_e_12 * twice_e_12;
    return growth / (1 + std::sqrt(std::max(1 + growth, 0.)));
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

  /// A tangent as a 6 x 6 matrix. deal.II stores just this matrix, by rows, and a tangent is
  /// symmetric, so no copy is needed.
  inline Eigen::Map<const Matrix>
  tangent_matrix(const dealii::SymmetricTensor<4, 3> &c)
  {
    return Matrix::Map(c.begin_raw());
  }
} // namespace Tenon::internal::Voigt
