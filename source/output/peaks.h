#pragma once

#include "output/resultants.h"

#include <limits>

namespace Tenon::internal
{
  /// The least or the greatest value of a quantity over time, and where and when it first occurs.
  struct Peak
  {
    double value = 0;
    /// In a member, the fraction of its length.
    double at = 0;
    double time = 0;
  };

  struct PeakRange
  {
    void
    widen(const Peak &low, const Peak &high)
    {
      if (low.value < min.value)
        min = low;
      if (high.value > max.value)
        max = high;
    }

    Peak min = {std::numeric_limits<double>::infinity()};
    Peak max = {-std::numeric_limits<double>::infinity()};
  };

  /// Those of a joint's displacement, rotation, reaction force and reaction moment, by component.
  using JointPeaks = std::array<PeakRange, 12>;

  /// Those of a member's resultants, and last of its deflection.
  using MemberPeaks = std::array<PeakRange, n_resultants + 1>;
} // namespace Tenon::internal
