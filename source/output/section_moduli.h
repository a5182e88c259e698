#pragma once

#include <tenon/section/section.h>

namespace Tenon::internal
{
  /// For bending about the directions 1 and 2 through the centroid: the moment divided by the
  /// largest axial stress. With one material, that is the second moment over the farthest fibre's
  /// distance.
  std::array<double, 2> elastic_moduli(const Section &section);

  /**
   * The plastic moments about the directions 1 and 2 without an axial force, over the yield stress.
   * With several materials that all have one, that is its mean over the area.
   */
  std::array<double, 2> plastic_moduli(const Section &section);
} // namespace Tenon::internal
