#include "section/shapes/arc_patches.h"

namespace Tenon::internal
{
  namespace
  {
    /// A rational quadratic curve.
    struct Conic
    {
      std::array<dealii::Point<2>, 3> points;
      double middle_weight;
    };

    /// An exact circular arc. Its middle control point is where the end tangents meet, and has the
    /// cosine of half the angle as its weight.
    Conic
    arc(const dealii::Point<2> &center,
        const double radius,
        const double first_angle,
        const double last_angle)
    {
      const double weight = std::cos((last_angle - first_angle) / 2);
      const auto at = [&](const double angle, const double distance)
      { return center + distance * dealii::Point<2>(std::cos(angle), std::sin(angle)); };
      return {{at(first_angle, radius), at((first_angle + last_angle) / 2, radius / weight),
               at(last_angle, radius)},
              weight};
    }

    /// The patch that joins two curves by straight lines.
    NurbsPatch
    ruled(const Conic &a, const Conic &b)
    {
      return {{SplineBasis::uniform(2, 1), SplineBasis::uniform(1, 1)},
              {a.points[0], a.points[1], a.points[2], b.points[0], b.points[1], b.points[2]},
              {1, a.middle_weight, 1, 1, b.middle_weight, 1}};
    }
  } // namespace

  NurbsPatch
  between_line_and_arc(const dealii::Point<2> &start,
                       const dealii::Point<2> &end,
                       const dealii::Point<2> &center,
                       const double radius,
                       const double first_angle,
                       const double last_angle)
  {
    return ruled({{start, (start + end) / 2, end}, 1},
                 arc(center, radius, first_angle, last_angle));
  }

  NurbsPatch
  between_arcs(const double inner_radius,
               const double outer_radius,
               const double first_angle,
               const double last_angle)
  {
    return between_arcs({}, inner_radius, {}, outer_radius, first_angle, last_angle);
  }

  NurbsPatch
  between_arcs(const dealii::Point<2> &inner_center,
               const double inner_radius,
               const dealii::Point<2> &outer_center,
               const double outer_radius,
               const double first_angle,
               const double last_angle)
  {
    return ruled(arc(inner_center, inner_radius, first_angle, last_angle),
                 arc(outer_center, outer_radius, first_angle, last_angle));
  }
} // namespace Tenon::internal
