#pragma once

#include "section/shapes/outlines.h"

namespace Tenon::internal
{
  /// Coarse triangles from Gmsh: as large as the nearest features, and smaller at re-entrant
  /// corners.
  std::vector<Shape::Patch> triangulate(const std::vector<PolygonPart> &polygons);
} // namespace Tenon::internal
