#pragma once

#include <deal.II/base/tensor.h>

namespace Tenon
{
  using Vector3 = dealii::Tensor<1, 3>;
  using Matrix3 = dealii::Tensor<2, 3>;

  /// The matrix that maps b to a x b.
  Matrix3 cross_product_matrix(const Vector3 &a);

  /// A finite rotation R, stored as a unit quaternion.
  class Rotation
  {
  public:
    Rotation() = default;

    /// The rotation about the given vector by its length, which may exceed a full turn.
    explicit Rotation(const Vector3 &rotation_vector);

    /**
     * The rotation for a Newton increment theta. The increment theta x d turns a director by
     * atan|theta|, and this does likewise. To second order it is exp(theta).
     */
    static Rotation of_increment(const Vector3 &theta);

    /// The rotation that applies @p first and then this one.
    Rotation operator*(const Rotation &first) const;

    Rotation inverse() const;

    /// R v.
    Vector3 operator()(const Vector3 &v) const;

    /// R v - v, to full relative precision however small the angle is.
    Vector3 change_of(const Vector3 &v) const;

    /// Of all rotation vectors that give R, the one nearest to @p previous.
    Vector3 rotation_vector(const Vector3 &previous = {}) const;

    double scalar_part = 1;
    Vector3 vector_part;
  };
} // namespace Tenon
