#pragma once

#include <tenon/base/exceptions.h>
#include <tenon/base/schedule.h>

#include <fmt/format.h>

namespace Tenon::internal
{
  /// Throw a ValueError for @p key if a prescribed angle grows absurdly fast. A load step turns by
  /// about one radian at most, so the analysis would take a step for every radian.
  inline void
  refuse_endless_turning(const std::string &key, const Schedule &angle)
  {
    constexpr double most_radians = 1e6;
    if (const double rate = angle.largest_rate(); rate >= most_radians)
      throw ValueError(key,
                       fmt::format("a rotation of {:.3g} radians per load factor is too large: "
                                   "each load step turns by about one radian. If it is a "
                                   "moment, give it as a load.",
                                   rate));
  }
} // namespace Tenon::internal
