#pragma once

#include <functional>
#include <span>
#include <vector>

namespace Tenon::internal
{
  /// The times at which a function has a kink or a jump, and those at which it jumps. Both ascend.
  struct TimeCorners
  {
    std::vector<double> all;
    std::vector<double> jumps;
  };

  /// Look at the @p knots, and wherever the equally spaced @p samples from 0 to @p end are not
  /// smooth. @p size is the largest magnitude of the function.
  TimeCorners find_time_corners(const std::function<double(double)> &function,
                                std::span<const double> samples,
                                double end,
                                double size,
                                std::vector<double> knots);
} // namespace Tenon::internal
