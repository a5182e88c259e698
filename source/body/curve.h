#pragma once

#include <tenon/body/axis.h>

namespace Tenon::internal
{
  /// Directions within this angle count as parallel.
  constexpr double parallel_angle = 1e-6;

  /// A curve in space by its arc length, with a frame that is carried along it without twist.
  class Curve
  {
  public:
    struct Station
    {
      Vector3 position;
      Vector3 tangent;
      /// The rotation that takes the frame at the start of the curve to the one here.
      Rotation transport;
      /// The rate at which the tangent turns, as a global vector.
      Vector3 bend;
    };

    virtual ~Curve() = default;
    virtual Station at(double s) const = 0;

    double length = 0;
  };

  /// Throws a ValueError if the curve has a kink, or its description is inconsistent.
  std::shared_ptr<const Curve>
  make_nurbs_curve(const Vector3 &start, const Vector3 &end, const Axis::Nurbs &nurbs);
} // namespace Tenon::internal
