#pragma once

#include <tenon/spline/nurbs_patch.h>

/// Patches with exact circular sides. An arc runs between two angles less than half a turn apart.
namespace Tenon::internal
{
  NurbsPatch between_line_and_arc(const dealii::Point<2> &start,
                                  const dealii::Point<2> &end,
                                  const dealii::Point<2> &center,
                                  double radius,
                                  double first_angle,
                                  double last_angle);

  /// A sector of a ring about the origin.
  NurbsPatch
  between_arcs(double inner_radius, double outer_radius, double first_angle, double last_angle);

  /// The same between arcs that have centres of their own. The inner radius may be zero.
  NurbsPatch between_arcs(const dealii::Point<2> &inner_center,
                          double inner_radius,
                          const dealii::Point<2> &outer_center,
                          double outer_radius,
                          double first_angle,
                          double last_angle);
} // namespace Tenon::internal
