#pragma once

#include <tenon/section/section_mesh.h>

namespace Tenon::internal
{
  /**
   * Number the control points so that patches share the nodes of their common sides, and find the
   * other sides. Throws an InputError that says where, if patches overlap, meet along part of a
   * side, or fall apart.
   */
  std::pair<std::vector<std::vector<unsigned int>>, std::vector<SectionMesh::Side>>
  join_patches(const std::vector<Shape::Patch> &patches);
} // namespace Tenon::internal
