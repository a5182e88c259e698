#include <tenon/base/exceptions.h>
#include <tenon/body/axis.h>

#include <fmt/format.h>

#include <numbers>

namespace Tenon
{
  namespace
  {
    /// Directions within this angle count as parallel.
    constexpr double parallel = 1e-6;

    Vector3
    unit(const Vector3 &v)
    {
      return v / v.norm();
    }

    /// The chord of an arc that starts along @p tangent and turns at the rate @p bend.
    Vector3
    chord(const Vector3 &tangent, const Vector3 &bend, const double s)
    {
      const double curvature = bend.norm();
      const double length = curvature > 0 ? 2 * std::sin(curvature * s / 2) / curvature : s;
      return length * Rotation(bend * (s / 2))(tangent);
    }
  } // namespace

  Axis::Axis(const Description &description)
  {
    const Vector3 span = description.end - description.start;
    if (span.norm() <= 1e-12 * (description.start.norm() + description.end.norm()))
      throw ValueError("To", "the member has zero length: its two ends are at one point.");
    Vector3 tangent = unit(span);
    double full_length = span.norm();

    if (description.through)
    {
      const Vector3 first = *description.through - description.start;
      const Vector3 second = description.end - *description.through;
      const Vector3 normal = cross_product_3d(first, second);
      if (normal.norm() <= parallel * first.norm() * second.norm())
        throw ValueError("Through",
                         "the point is in line with the member's ends, so there is no arc.");

      // The two chords of an arc meet at half the angle that it spans.
      const double half_angle = std::atan2(normal.norm(), first * second);
      full_length *= half_angle / std::sin(half_angle);
      bend = 2 * half_angle / full_length * unit(normal);
      tangent = Rotation(-half_angle * unit(normal))(tangent);
    }

    axis_length = full_length - description.start_trim - description.end_trim;
    if (axis_length <= 1e-9 * full_length)
      throw InputError(fmt::format("the trims, {} and {}, leave nothing of the length {}.",
                                   description.start_trim, description.end_trim, full_length));
    start = description.start + chord(tangent, bend, description.start_trim);
    tangent = Rotation(description.start_trim * bend)(tangent);
    twist_rate = description.twist / axis_length;

    const auto is_along_axis = [&](const Vector3 &v)
    { return cross_product_3d(v, tangent).norm() <= parallel * v.norm(); };
    const Vector3 x({1., 0., 0.});
    const Vector3 z({0., 0., 1.});
    const Vector3 up = description.up.value_or(is_along_axis(z) ? x : z);
    if (is_along_axis(up))
      throw ValueError("Up",
                       "the vector is zero or along the member's axis. It must point across it.");
    start_frame[2] = tangent;
    start_frame[0] = unit(cross_product_3d(up, tangent));
    start_frame[1] = unit(cross_product_3d(tangent, start_frame[0]));
    start_frame[0] = cross_product_3d(start_frame[1], tangent);
  }

  double
  Axis::length() const
  {
    return axis_length;
  }

  Vector3
  Axis::position(const double s) const
  {
    return start + chord(start_frame[2], bend, s);
  }

  Matrix3
  Axis::frame(const double s) const
  {
    const Rotation rotation = Rotation(s * bend) * Rotation(s * twist_rate * start_frame[2]);
    Matrix3 directions;
    for (unsigned int i = 0; i < 3; ++i)
      directions[i] = rotation(start_frame[i]);
    return directions;
  }

  Vector3
  Axis::curvature(const double s) const
  {
    Vector3 components = frame(s) * bend;
    components[2] = twist_rate;
    return components;
  }
} // namespace Tenon
