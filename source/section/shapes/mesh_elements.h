#pragma once

#include <tenon/spline/nurbs_patch.h>

namespace Tenon::internal
{
  /**
   * A Lagrange element as a patch, from its 3, 6, 4, 8 or 9 nodes in Gmsh's order. A triangle is a
   * quadrilateral with one side collapsed, so it needs no split that its neighbours must follow.
   */
  NurbsPatch element_patch(const std::vector<dealii::Point<2>> &nodes);
} // namespace Tenon::internal
