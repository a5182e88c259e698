#pragma once

#include <tenon/body/body.h>
#include <tenon/body/member_load.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /// The orthonormal frame nearest to two directors, as columns.
  template <typename Number>
  Eigen::Matrix3<Number>
  frame_of(const Eigen::Matrix<Number, 3, 2> &directors)
  {
    Eigen::Matrix3<Number> frame;
    frame.col(2) = directors.col(0).cross(directors.col(1));
    frame.col(2) /= Number(frame.col(2).norm());
    frame.col(0) = directors.col(0) + directors.col(1).cross(frame.col(2));
    frame.col(0) /= Number(frame.col(0).norm());
    frame.col(1) = frame.col(2).cross(frame.col(0));
    return frame;
  }

  /// A MemberLoad on one section at one instant.
  class SectionLoad
  {
  public:
    using Directors = Eigen::Matrix<double, 3, 2>;

    SectionLoad(const MemberLoad &load,
                const MemberGeometry &geometry,
                double s,
                const Instant &instant);

    /// The forces that work on the axis point and the two directors, as columns.
    Eigen::Matrix3d forces(const Directors &change) const;

    /// The derivative of those nine numbers by the six of the directors.
    Eigen::Matrix<double, 9, 6> derivative(const Directors &change) const;

    /// Whether that derivative is zero: the load neither follows the section nor has a moment.
    static bool is_dead(const MemberLoad &load);

  private:
    template <typename Number>
    Eigen::Matrix3<Number> evaluate(const Eigen::Matrix<Number, 3, 2> &directors) const;

    bool is_follower;
    Eigen::Matrix3d frame_at_rest;
    /// The dead forces, then the moment. For a follower they are in the section's directions.
    Eigen::Matrix<double, 3, 4> vectors;
    Eigen::Matrix2d inertia;
  };
} // namespace Tenon::internal
