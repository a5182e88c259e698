#include <tenon/base/rotation.h>

#include <cmath>
#include <numbers>

namespace Tenon
{
  Matrix3
  cross_product_matrix(const Vector3 &a)
  {
    return Matrix3({{0., -a[2], a[1]}, {a[2], 0., -a[0]}, {-a[1], a[0], 0.}});
  }

  Rotation::Rotation(const Vector3 &rotation_vector)
  {
    const double angle = rotation_vector.norm();
    scalar_part = std::cos(angle / 2);
    vector_part = (angle > 0 ? std::sin(angle / 2) / angle : 0.5) * rotation_vector;
  }

  Rotation
  Rotation::of_increment(const Vector3 &theta)
  {
    const double angle = theta.norm();
    return Rotation(angle > 0 ? std::atan(angle) / angle * theta : theta);
  }

  Rotation
  Rotation::operator*(const Rotation &first) const
  {
    Rotation product;
    product.scalar_part = scalar_part * first.scalar_part - vector_part * first.vector_part;
    product.vector_part = scalar_part * first.vector_part + first.scalar_part * vector_part +
                          cross_product_3d(vector_part, first.vector_part);

    // Normalizing keeps round-off from building up over many products.
    const double norm = std::hypot(product.scalar_part, product.vector_part.norm());
    product.scalar_part /= norm;
    product.vector_part /= norm;
    return product;
  }

  Rotation
  Rotation::inverse() const
  {
    Rotation conjugate = *this;
    conjugate.vector_part *= -1;
    return conjugate;
  }

  Vector3
  Rotation::operator()(const Vector3 &v) const
  {
    return v + change_of(v);
  }

  Vector3
  Rotation::change_of(const Vector3 &v) const
  {
    // For the quaternion (s, u), R v - v = 2 s u x v + 2 u x (u x v). No term of the size of v is
    // subtracted, so nothing cancels.
    const Vector3 across = 2. * cross_product_3d(vector_part, v);
    return scalar_part * across + cross_product_3d(vector_part, across);
  }

  Vector3
  Rotation::cayley_vector() const
  {
    return 2 / scalar_part * vector_part;
  }

  Rotation
  Rotation::halfway_to(const Rotation &other) const
  {
    const double sign =
      scalar_part * other.scalar_part + vector_part * other.vector_part < 0 ? -1 : 1;
    Rotation sum;
    sum.scalar_part = scalar_part + sign * other.scalar_part;
    sum.vector_part = vector_part + sign * other.vector_part;

    // A product is normalized.
    return sum * Rotation();
  }

  Vector3
  Rotation::rotation_vector(const Vector3 &previous) const
  {
    constexpr double turn = 2 * std::numbers::pi;
    const double sine = vector_part.norm();
    const double angle = 2 * std::atan2(sine, std::abs(scalar_part));
    Vector3 axis = sine > 0 ? vector_part / std::copysign(sine, scalar_part) : Vector3();
    const Vector3 shortest = angle * axis;

    // Near a whole turn the computed axis is mere round-off, and any axis gives the same R. The
    // whole turns are then counted about the previous axis.
    constexpr double round_off = 1e-8;
    if (previous.norm() > turn / 2)
    {
      const Vector3 previous_axis = previous / previous.norm();
      if (cross_product_3d(shortest, previous_axis).norm() < round_off)
        axis = previous_axis;
    }
    return shortest + turn * std::round((previous - shortest) * axis / turn) * axis;
  }
} // namespace Tenon
