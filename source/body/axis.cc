#include <tenon/base/exceptions.h>

#include "body/curve.h"

#include <fmt/format.h>

#include <numbers>

namespace Tenon
{
  namespace
  {
    Vector3
    unit(const Vector3 &v)
    {
      return v / v.norm();
    }

    bool
    are_parallel(const Vector3 &v, const Vector3 &unit_vector, const double sine)
    {
      return cross_product_3d(v, unit_vector).norm() <= sine * v.norm();
    }

    /// Direction 2 if the user gives none: z, or x where the member starts vertically. A member
    /// whose ends lie on a vertical may bow, so its tangent is given ten times the tolerance.
    Vector3
    default_up(const Axis::Description &description, const Vector3 &tangent)
    {
      const Vector3 z({0., 0., 1.});
      const double tolerance = std::max(description.vertical_tolerance, internal::parallel_angle);
      const bool is_column = are_parallel(description.end - description.start, z, tolerance);
      return are_parallel(z, tangent, is_column ? std::min(10 * tolerance, 0.5) : tolerance) ?
               Vector3({1., 0., 0.}) :
               z;
    }

    /// A circular arc through three points, or a straight line between two.
    class Arc : public internal::Curve
    {
    public:
      explicit Arc(const Axis::Description &description)
        : start(description.start)
      {
        const Vector3 span = description.end - start;
        if (span.norm() <= 1e-12 * (start.norm() + description.end.norm()))
          throw ValueError("To", "the member has zero length: its two ends are at one point.");
        tangent = unit(span);
        length = span.norm();
        if (!description.through)
          return;

        const Vector3 first = *description.through - start;
        const Vector3 second = description.end - *description.through;
        const Vector3 normal = cross_product_3d(first, second);
        if (normal.norm() <= internal::parallel_angle * first.norm() * second.norm())
          throw ValueError("Through",
                           "the point is in line with the member's ends, so there is no arc.");

        // The two chords of an arc meet at half the angle that it spans.
        const double half_angle = std::atan2(normal.norm(), first * second);
        length *= half_angle / std::sin(half_angle);
        bend = 2 * half_angle / length * unit(normal);
        tangent = Rotation(-half_angle * unit(normal))(tangent);
      }

      Station
      at(const double s) const override
      {
        const double curvature = bend.norm();
        if (curvature == 0)
          return {start + s * tangent, tangent, {}, {}};
        // The chord to the point at s has the direction of the tangent at s / 2.
        const Rotation half(bend * (s / 2));
        return {start + 2 * std::sin(curvature * s / 2) / curvature * half(tangent),
                half(half(tangent)), half * half, bend};
      }

    private:
      Vector3 start;
      Vector3 tangent;
      Vector3 bend;
    };
  } // namespace

  Axis::Axis(const Description &description)
    : imperfection(description.imperfection)
    , start_trim(description.start_trim)
    , has_uniform_curvature(!description.nurbs && (!description.through || description.twist == 0))
    , bow(description.bow)
  {
    if (description.nurbs && description.through)
      throw ValueError("Through", "set either this key or \"Axis points\".");
    curve = description.nurbs ?
              internal::make_nurbs_curve(description.start, description.end, *description.nurbs) :
              std::make_shared<Arc>(description);

    axis_length = curve->length - start_trim - description.end_trim;
    if (axis_length <= 1e-9 * curve->length)
      throw InputError(fmt::format("the trims, {} and {}, leave nothing of the length {}.",
                                   start_trim, description.end_trim, curve->length));
    twist_rate = description.twist / axis_length;

    const internal::Curve::Station start = curve->at(start_trim);
    const Vector3 &tangent = start.tangent;
    const Vector3 up = description.up.value_or(default_up(description, tangent));
    if (are_parallel(up, tangent, internal::parallel_angle))
      throw ValueError("Up",
                       "the vector is zero or along the member's axis. It must point across it.");
    base_frame[2] = tangent;
    base_frame[1] = unit(cross_product_3d(tangent, unit(cross_product_3d(up, tangent))));
    base_frame[0] = cross_product_3d(base_frame[1], tangent);
    // Carry the frame back to the start of the untrimmed curve, from which the transport is
    // measured.
    for (unsigned int i = 0; i < 3; ++i)
      base_frame[i] = start.transport.inverse()(base_frame[i]);
  }

  bool
  Axis::is_uniform() const
  {
    return has_uniform_curvature;
  }

  double
  Axis::length() const
  {
    return axis_length;
  }

  Vector3
  Axis::position(const double s) const
  {
    const Vector3 position = curve->at(start_trim + s).position + imperfection_at(s, 0);
    return bow[0] == 0 && bow[1] == 0 ?
             position :
             position +
               std::sin(std::numbers::pi * std::min(s, axis_length - s) / axis_length) * bow_at(s);
  }

  Vector3
  Axis::bow_at(const double s) const
  {
    const Matrix3 directions = nominal_frame(s);
    return axis_length * (bow[0] * directions[0] + bow[1] * directions[1]);
  }

  Vector3
  Axis::imperfection_at(const double s, const unsigned int first_spline) const
  {
    Vector3 sum;
    if (!imperfection)
      return sum;
    const SplineBasis &basis = imperfection->basis;
    const SplineBasis::Values shape = basis.evaluate(basis.element_at(s), s);
    for (unsigned int d = 0; d < 3; ++d)
      for (unsigned int i = 0; i <= basis.degree(); ++i)
        sum[d] +=
          shape.values[i] *
          imperfection
            ->coefficients[(first_spline + d) * basis.n_functions() + shape.first_function + i];
    return sum;
  }

  Matrix3
  Axis::frame(const double s) const
  {
    Matrix3 directions = nominal_frame(s);
    if (!imperfection && bow[0] == 0 && bow[1] == 0)
      return directions;
    const double phase_rate = std::numbers::pi / axis_length;
    const Rotation turn(imperfection_at(s, 3) + phase_rate * std::cos(phase_rate * s) *
                                                  cross_product_3d(directions[2], bow_at(s)));
    for (unsigned int i = 0; i < 3; ++i)
      directions[i] = turn(directions[i]);
    return directions;
  }

  Matrix3
  Axis::nominal_frame(const double s) const
  {
    const Rotation rotation =
      curve->at(start_trim + s).transport * Rotation(s * twist_rate * base_frame[2]);
    Matrix3 directions;
    for (unsigned int i = 0; i < 3; ++i)
      directions[i] = rotation(base_frame[i]);
    return directions;
  }

  Vector3
  Axis::curvature(const double s) const
  {
    // The transport does not turn about the tangent, so the third component is the pretwist alone.
    Vector3 components = nominal_frame(s) * curve->at(start_trim + s).bend;
    components[2] = twist_rate;
    return components;
  }
} // namespace Tenon
