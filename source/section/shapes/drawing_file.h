#pragma once

#include "section/shapes/contour.h"

#include <filesystem>

namespace Tenon::internal
{
  /// The most points that a section's outlines may have together.
  constexpr std::size_t most_outline_points = 5000;

  /// The closed contours of a DXF drawing, or of a table with one point in each line. Throws an
  /// InputError that names the place.
  std::vector<Contour> read_drawing(const std::filesystem::path &file);
} // namespace Tenon::internal
