#pragma once

#include <tenon/section/section_mesh.h>

namespace Tenon::internal
{
  /**
   * Number the control points so that patches share the nodes of their common sides, and find the
   * other sides. Throws an InputError that says where, if patches overlap, meet along part of a
   * side, or fall apart. That is not checked again if another mesh of the same shape, @p checked,
   * has as many free sides.
   */
  std::pair<std::vector<std::vector<unsigned int>>, std::vector<SectionMesh::Side>>
  join_patches(const std::vector<Shape::Patch> &patches, const SectionMesh *checked);
} // namespace Tenon::internal
