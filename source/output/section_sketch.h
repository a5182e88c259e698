#pragma once

#include <tenon/section/section_mesh.h>

namespace Tenon::internal
{
  /// A section as tiles with shared corners, which are swept along a beam to draw it.
  struct SectionSketch
  {
    /// The sketch has at most this many corners, unless it needs more to show the shape.
    SectionSketch(const SectionMesh &mesh, std::size_t most_corners);

    std::vector<SectionMesh::Place> corners;
    /// The corners of a tile run anticlockwise. A triangle repeats a corner.
    std::vector<std::array<unsigned int, 4>> tiles;
    /// The sides of tiles that lie on the outline, or between two materials.
    std::vector<std::array<unsigned int, 2>> outline;
  };
} // namespace Tenon::internal
