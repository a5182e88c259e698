#pragma once

#include <tenon/section/shape.h>

namespace Tenon::internal
{
  /**
   * Number the control points so that patches share the nodes of their common sides. Throws an
   * InputError that says where, if patches overlap, meet along part of a side, or fall apart.
   */
  std::vector<std::vector<unsigned int>> join_patches(const std::vector<Shape::Patch> &patches);
} // namespace Tenon::internal
