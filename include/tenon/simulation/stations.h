#pragma once

#include <tenon/body/body.h>

namespace Tenon
{
  /**
   * Ascending fractions of a member's length at which to draw it, whatever its mesh. They include
   * its ends and the places of its links and loads, and are at most 1 / @p n_intervals apart. There
   * are more if the sections turn far from end to end, at rest or by the angle @p turning.
   */
  std::vector<double>
  drawing_stations(const MemberGeometry &geometry, unsigned int n_intervals, double turning = 0);
} // namespace Tenon
