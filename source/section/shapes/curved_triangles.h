#pragma once

#include <tenon/section/shape.h>

#include "section/shapes/contour.h"

namespace Tenon::internal
{
  /// An area of a section: its outline, then its holes.
  struct DrawnPart
  {
    std::string name;
    std::vector<Contour> contours;
  };

  /// Triangles that fill the parts. Where there are arcs, they are of second order and follow them.
  std::vector<Shape::Patch> fill_with_triangles(const std::vector<DrawnPart> &parts);
} // namespace Tenon::internal
