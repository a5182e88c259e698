#include "base/time_corners.h"

#include <algorithm>
#include <cmath>

namespace Tenon::internal
{
  namespace
  {
    /// Narrow a corner within the interval @p i down, by asking of each point which of the two
    /// neighbouring intervals' lines it lies on.
    double
    locate_corner(const std::function<double(double)> &function,
                  const std::span<const double> samples,
                  const double spacing,
                  const std::size_t i)
    {
      double low = 0;
      double high = 1;
      for (unsigned int halving = 0; halving < 40; ++halving)
      {
        const double x = (low + high) / 2;
        const double value = function((static_cast<double>(i) + x) * spacing);
        const double left = std::lerp(samples[i - 1], samples[i], 1 + x);
        const double right = std::lerp(samples[i + 1], samples[i + 2], x - 1);
        (std::abs(value - left) < std::abs(value - right) ? low : high) = x;
      }
      return (static_cast<double>(i) + high) * spacing;
    }
  } // namespace

  TimeCorners
  find_time_corners(const std::function<double(double)> &function,
                    const std::span<const double> samples,
                    const double end,
                    const double size,
                    std::vector<double> knots)
  {
    const double spacing = end / static_cast<double>(samples.size() - 1);
    const double near = 1e-10 * end;
    std::erase_if(knots, [&](const double t) { return !(t > near && t < end - near); });
    std::ranges::sort(knots);
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());

    // A kink shows in the second difference about a knot, which for a smooth function shrinks with
    // the square of its width.
    const auto bend_at = [&](const double t, const double width)
    { return std::abs(function(t - width) - 2 * function(t) + function(t + width)); };
    const auto jumps_at = [&](const double t)
    {
      const auto rise = [&](const double width)
      { return std::abs(function(t + width) - function(t - width)); };
      return rise(near / 4) > 1e-6 * size && rise(near / 4) > rise(near) / 2;
    };
    std::erase_if(knots,
                  [&](const double t)
                  {
                    const double width = std::min({1e-7 * end, t, end - t});
                    return !jumps_at(t) &&
                           !(bend_at(t, width / 8) > bend_at(t, width) / 20 + 1e-14 * size);
                  });

    TimeCorners found{knots, {}};
    const auto bend = [&](const std::size_t i)
    { return std::abs(samples[i - 1] - 2 * samples[i] + samples[i + 1]); };
    for (std::size_t i = 2; i + 3 < samples.size(); ++i)
    {
      const auto known = std::ranges::lower_bound(knots, static_cast<double>(i - 2) * spacing);
      if (bend(i) + bend(i + 1) > 10 * (bend(i - 1) + bend(i + 2)) + 1e-9 * size &&
          (known == knots.end() || *known > static_cast<double>(i + 3) * spacing))
        found.all.push_back(locate_corner(function, samples, spacing, i++));
    }
    std::ranges::sort(found.all);
    std::ranges::copy_if(found.all, std::back_inserter(found.jumps), jumps_at);
    return found;
  }
} // namespace Tenon::internal
