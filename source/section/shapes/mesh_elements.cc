#include "section/shapes/mesh_elements.h"

namespace Tenon::internal
{
  NurbsPatch
  element_patch(const std::vector<dealii::Point<2>> &nodes)
  {
    using Point = dealii::Point<2>;
    const std::vector<Point> &x = nodes;
    if (x.size() <= 4)
      return NurbsPatch::bilinear({x[0], x[1], x.back(), x[2]});

    // First find the values of the element's map on a 3 x 3 lattice, then turn them into control
    // points.
    std::vector<Point> points;
    if (x.size() == 6)
      points = {x[0], x[3], x[1], x[5], (x[3] + 2 * x[4] + 2 * x[5]) / 4 + -(x[0] + x[1]) / 8,
                x[4], x[2], x[2], x[2]};
    else
      points = {x[0],
                x[4],
                x[1],
                x[7],
                x.size() == 9 ? x[8] :
                                (x[4] + x[5] + x[6] + x[7]) / 2 + -(x[0] + x[1] + x[2] + x[3]) / 4,
                x[5],
                x[3],
                x[6],
                x[2]};

    // A parabola through a, m and b has the middle control point 2 m - (a + b) / 2.
    for (const auto &[along, across] : {std::pair(1UL, 3UL), std::pair(3UL, 1UL)})
      for (std::size_t first = 0; first < 3 * across; first += across)
        points[first + along] +=
          points[first + along] - (points[first] + points[first + 2 * along]) / 2;
    static const SplineBasis quadratic = SplineBasis::uniform(2, 1);
    return {{quadratic, quadratic}, points};
  }
} // namespace Tenon::internal
