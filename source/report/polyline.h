#pragma once

#include "output/resultants.h"
#include "output/sampled_peak.h"

namespace Tenon::internal
{
  /// One resultant along one member, of which some points are chosen to be kept.
  class Polyline
  {
  public:
    /// Start anew, with only the ends kept.
    void
    take(const std::vector<SectionForces> &sections, const std::size_t resultant)
    {
      points.clear();
      for (const SectionForces &section : sections)
        points.push_back({section.at, resultants_of(section)[resultant], false});
      points.front().is_kept = points.back().is_kept = true;
    }

    /// The same for values at given places.
    void
    take(const std::span<const double> places, const std::span<const double> values)
    {
      points.clear();
      for (std::size_t i = 0; i < places.size(); ++i)
        points.push_back({places[i], values[i], false});
      points.front().is_kept = points.back().is_kept = true;
    }

    /// Keep a point that has the extreme's value but for @p round_off, or else add one.
    void
    keep(const Extreme &extreme, const double round_off)
    {
      const auto reaches = [&](const Point &point)
      { return std::abs(point.value - extreme.value) <= round_off; };
      if (reaches(points.back()))
        return;
      if (const auto found = std::ranges::find_if(points, reaches); found != points.end())
        found->is_kept = true;
      else
        points.insert(std::ranges::upper_bound(points.begin() + 1, points.end() - 1, extreme.at, {},
                                               &Point::at),
                      {extreme.at, extreme.value, true});
    }

    /// Keep more points until all others lie within @p tolerance, as Douglas and Peucker do.
    void
    follow_within(const double tolerance)
    {
      for (std::size_t first = 0; first + 1 < points.size();)
      {
        std::size_t last = first + 1;
        while (!points[last].is_kept)
          ++last;
        if (const std::size_t worst = farthest_between(first, last, tolerance); worst > first)
          points[worst].is_kept = true;
        else
          first = last;
      }
    }

    /// Values below @p round_off become zero, so that they do not look like a diagram.
    void
    append_to(std::vector<float> &values, const double round_off) const
    {
      const auto cleaned = [&](const Point &point)
      { return std::abs(point.value) <= round_off ? 0 : static_cast<float>(point.value); };
      const std::span<const Point> inner = std::span(points).subspan(1, points.size() - 2);
      values.insert(values.end(),
                    {static_cast<float>(std::ranges::count(inner, true, &Point::is_kept)),
                     cleaned(points.front()), cleaned(points.back())});
      for (const Point &point : inner)
        if (point.is_kept)
          values.insert(values.end(), {static_cast<float>(point.at), cleaned(point)});
    }

  private:
    struct Point
    {
      double at;
      double value;
      bool is_kept;
    };

    /// Returns @p first if no point is farther from the line than @p tolerance.
    std::size_t
    farthest_between(const std::size_t first, const std::size_t last, double tolerance) const
    {
      const Point &a = points[first];
      const Point &b = points[last];
      const double slope = (b.value - a.value) / std::max(b.at - a.at, width_of_jump);
      std::size_t farthest = first;
      for (std::size_t i = first + 1; i < last; ++i)
        if (const double gap = std::abs(points[i].value - a.value - slope * (points[i].at - a.at));
            gap > tolerance)
        {
          // The margin keeps round-off from choosing between points that are equally far.
          tolerance = 1.0001 * gap;
          farthest = i;
        }
      return farthest;
    }

    std::vector<Point> points;
  };
} // namespace Tenon::internal
