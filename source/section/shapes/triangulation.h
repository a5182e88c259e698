#pragma once

#include "section/shapes/outlines.h"

namespace Tenon::internal
{
  /// Coarse triangles from Gmsh: as large as the nearest features, and smaller at re-entrant
  /// corners. Each comes with the index of its polygon.
  std::vector<std::pair<std::size_t, std::array<dealii::Point<2>, 3>>>
  triangulate(const std::vector<PolygonPart> &polygons);
} // namespace Tenon::internal
