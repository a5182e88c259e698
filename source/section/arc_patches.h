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

  /// About the origin.
  NurbsPatch
  between_arcs(double inner_radius, double outer_radius, double first_angle, double last_angle);
} // namespace Tenon::internal
