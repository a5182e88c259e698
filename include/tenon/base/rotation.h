#pragma once

#include <deal.II/base/tensor.h>

namespace Tenon
{
  /// A vector in space.
  using Vector3 = dealii::Tensor<1, 3>;

  /// A tensor of second order in space, indexed by row and then by column.
  using Matrix3 = dealii::Tensor<2, 3>;

  /// Return the skew matrix that maps any vector b to a x b.
  Matrix3 cross_product_matrix(const Vector3 &a);

  /// A finite rotation R, stored as a unit quaternion.
  class Rotation
  {
  public:
    /// Create the identity.
    Rotation() = default;

    /// Create the rotation about the given vector by its length, which may exceed a full turn.
    explicit Rotation(const Vector3 &rotation_vector);

    /**
     * Return the rotation that a Newton increment @p theta stands for, which turns about theta by
     * the angle atan|theta|. A director that gets the linear increment theta x d turns by the same
     * angle, so joints stay with their sections even in large steps. To second order this is
     * exp(theta).
     */
    static Rotation of_increment(const Vector3 &theta);

    /// Return the rotation that applies @p first and then this one.
    Rotation operator*(const Rotation &first) const;

    /// Return the rotation that undoes this one.
    Rotation inverse() const;

    /// Return the rotated vector R v.
    Vector3 operator()(const Vector3 &v) const;

    /// Return R v - v, to full relative precision however small the angle is.
    Vector3 change_of(const Vector3 &v) const;

    /// Return the rotation vector of R. Of all such vectors, which differ by whole turns, this is
    /// the one nearest to @p previous.
    Vector3 rotation_vector(const Vector3 &previous = {}) const;

    /// Return the vector c along the axis for which R v - v = c x (R v + v) / 2. Its length is 2
    /// tan(angle / 2).
    Vector3 cayley_vector() const;

    /// Return the rotation that lies halfway on the shortest way to @p other.
    Rotation halfway_to(const Rotation &other) const;

    /// The scalar part of the quaternion, which is the cosine of half the angle.
    double scalar_part = 1;

    /// The vector part of the quaternion, which is the unit axis times the sine of half the angle.
    Vector3 vector_part;
  };
} // namespace Tenon
