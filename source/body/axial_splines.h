#pragma once

#include <tenon/body/body.h>

#include "base/dense.h"

/// What beams and bricks have in common along the axis.
namespace Tenon::internal
{
  /**
   * The spline coefficients of the axis and of the section's two directions: a row per node, with
   * three columns per mode. Modes beyond those three are zero. With the state at rest in the
   * spline space, rigid motions cause no strain.
   */
  RowMajorMatrix interpolate_at_rest(const Axis &axis, const SplineBasis &basis, Index n_modes);

  /// The largest distances of those splines from the axis, and from the section's directions.
  std::pair<double, double> interpolation_errors(const Axis &axis, const SplineBasis &basis);

  /// The node that alone carries the section at a station, where splines are merely continuous.
  unsigned int node_at_station(const SplineBasis &basis, double s);

  /**
   * The arc lengths and weights of p + 1 Gauss points on the part of an element between @p start
   * and @p end. If those two are equal and on this element, it is that one point with the weight 1.
   */
  std::vector<std::pair<double, double>>
  load_quadrature(const SplineBasis &basis, unsigned int element, double start, double end);

  /// Judges whether an element along the axis is short enough for its deformation.
  struct ElementResolution
  {
    Body::Condition judge() const;

    unsigned int degree;
    /// The angle through which it turns.
    double turn;
    double fraction_of_member;
    /// The element's length over the section's smaller radius of gyration, or zero if the
    /// formulation cannot lock.
    double locking_slenderness;
  };
} // namespace Tenon::internal
