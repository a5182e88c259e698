#pragma once

#include <tenon/base/rotation.h>
#include <tenon/spline/spline_basis.h>

#include <memory>
#include <optional>
#include <vector>

namespace Tenon
{
  namespace internal
  {
    class Curve;
  } // namespace internal

  /**
   * The axis of a member at rest with the frame of its section, by arc length s in [0, length()].
   * Positions are measured from the member's first joint, so a model far from the origin loses
   * no digits.
   */
  class Axis
  {
  public:
    /// The default of Description::vertical_tolerance. It covers sway imperfections.
    static constexpr double usual_vertical_tolerance = 0.01;

    /// A smooth NURBS curve whose first and last control points are the ends.
    struct Nurbs
    {
      std::vector<Vector3> inner_points;
      /// By default 3, or 2 for one inner point.
      std::optional<unsigned int> degree = {};
      /// An open knot vector; uniform if empty.
      std::vector<double> knots = {};
      /// The weights of all control points, with those of the ends. They are all 1 if this is
      /// empty.
      std::vector<double> weights = {};
    };

    /// A small departure from the nominal shape, which leaves the length and the curvature as they
    /// are.
    struct Imperfection
    {
      /// Over the arc length.
      SplineBasis basis;
      /// Six splines, one after the other: the section's shift, and its rotation vector.
      std::vector<double> coefficients;
    };

    struct Description
    {
      Vector3 start;
      Vector3 end;
      /// A third point, for a circular arc.
      std::optional<Vector3> through = {};
      std::optional<Nurbs> nurbs = {};
      /// Direction 2 at the start. By default z, or x for a vertical member.
      std::optional<Vector3> up = {};
      double start_trim = 0;
      double end_trim = 0;
      /// The pretwist over the trimmed length.
      double twist = 0;
      /// The member is perfect if this is null.
      std::shared_ptr<const Imperfection> imperfection = {};
      /**
       * The sine of the angle from z up to which a member counts as vertical. If the line between
       * its ends is that close to z, it may bow, and its tangent at the start may lean ten times as
       * far.
       */
      double vertical_tolerance = usual_vertical_tolerance;
      /// See Member::bow. Like an Imperfection, it leaves the length and the curvature as they are.
      std::array<double, 2> bow = {};
    };

    /// Throws an InputError if there is no length left or no frame can be built.
    explicit Axis(const Description &description);

    double length() const;
    Vector3 position(double s) const;

    /// The rows are the section's directions 1, 2 and 3.
    Matrix3 frame(double s) const;

    /// The rate at which the frame turns, in the frame's own components.
    Vector3 curvature(double s) const;

    /// Whether the curvature is the same all along the axis.
    bool is_uniform() const;

  private:
    Vector3 imperfection_at(double s, unsigned int first_spline) const;
    /// The shift of the bow where it is largest, if it had the directions that the section has at
    /// @p s.
    Vector3 bow_at(double s) const;
    Matrix3 nominal_frame(double s) const;

    std::shared_ptr<const internal::Curve> curve;
    std::shared_ptr<const Imperfection> imperfection;
    double start_trim;
    double axis_length;
    /// The frame, carried back to the start of the untrimmed curve.
    Matrix3 base_frame;
    double twist_rate;
    bool has_uniform_curvature;
    std::array<double, 2> bow;
  };
} // namespace Tenon
