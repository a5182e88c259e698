#pragma once

#include <deal.II/base/point.h>

#include <vector>

namespace Tenon::internal
{
  /// A straight line or a circular arc.
  struct Stroke
  {
    Stroke
    reversed() const
    {
      return {end, start, -angle};
    }

    /// The point at a share of its length.
    dealii::Point<2> at(double share) const;

    dealii::Point<2> start;
    dealii::Point<2> end;

    /// The angle through which it turns to the left.
    double angle = 0;
  };

  /// Strokes of which each starts where the one before ends, and the first where the last does.
  using Contour = std::vector<Stroke>;

  Contour contour_through(const std::vector<dealii::Point<2>> &points);

  /// Join loose strokes. Throws an InputError that says where, if an end has no partner or several.
  std::vector<Contour> join_strokes(const std::vector<Stroke> &strokes);

  /// Whether a point lies within a contour, and not on it.
  bool encloses(const Contour &contour, const dealii::Point<2> &point);

  /// Sort contours into areas, each an outline followed by its holes.
  std::vector<std::vector<Contour>> nest(const std::vector<Contour> &contours);

  /// Split the arcs until none turns by more than this angle.
  Contour split_arcs(const Contour &contour, double largest_angle);
} // namespace Tenon::internal
