#pragma once

#include <array>
#include <numbers>

namespace Tenon::internal
{
  /**
   * The energy of an elastic law at the strain e is the integral of e . stress(t e) from t = 0
   * to 1. These are the points of Gauss's rule for it, each with the weight 1/2.
   */
  constexpr std::array<double, 2> ray_points = {0.5 - std::numbers::inv_sqrt3 / 2,
                                                0.5 + std::numbers::inv_sqrt3 / 2};
} // namespace Tenon::internal
