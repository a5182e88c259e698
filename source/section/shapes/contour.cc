#include <tenon/base/exceptions.h>

#include "section/shapes/contour.h"

#include <boost/geometry/algorithms/within.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/ring.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <fmt/format.h>

#include <list>

namespace Tenon::internal
{
  namespace
  {
    /// Ends that are closer than this share of the drawing's size meet.
    constexpr double meeting_share = 1e-5;

    /// Drop strokes without length, and those that are drawn twice.
    std::list<Stroke>
    distinct_strokes(const std::vector<Stroke> &strokes, const double tolerance)
    {
      std::list<Stroke> distinct;
      for (const Stroke &stroke : strokes)
      {
        const auto is_same = [&](const Stroke &other)
        {
          const auto meets = [&](const Stroke &own)
          {
            return own.start.distance(other.start) + own.end.distance(other.end) < 2 * tolerance &&
                   std::abs(own.angle - other.angle) < 1e-3;
          };
          return meets(stroke) || meets(stroke.reversed());
        };
        if (stroke.start.distance(stroke.end) > tolerance &&
            std::ranges::none_of(distinct, is_same))
          distinct.push_back(stroke);
      }
      return distinct;
    }
  } // namespace

  dealii::Point<2>
  Stroke::at(const double share) const
  {
    const dealii::Tensor<1, 2> chord = end - start;
    if (angle == 0)
      return start + share * chord;
    const double turn = (share - 1) * angle / 2;
    return start + std::sin(share * angle / 2) / std::sin(angle / 2) *
                     (std::cos(turn) * chord - std::sin(turn) * cross_product_2d(chord));
  }

  Contour
  contour_through(const std::vector<dealii::Point<2>> &points)
  {
    Contour contour;
    for (std::size_t i = 0; i < points.size(); ++i)
      contour.push_back({points[i], points[(i + 1) % points.size()]});
    return contour;
  }

  std::vector<Contour>
  join_strokes(const std::vector<Stroke> &strokes)
  {
    double tolerance = 0;
    for (const Stroke &stroke : strokes)
      tolerance = std::max(tolerance, meeting_share * stroke.end.distance(strokes[0].start));
    std::list<Stroke> loose = distinct_strokes(strokes, tolerance);

    std::vector<Contour> contours;
    while (!loose.empty())
    {
      Contour &contour = contours.emplace_back(1, loose.front());
      loose.pop_front();
      while (contour.back().end.distance(contour[0].start) > tolerance)
      {
        const dealii::Point<2> end = contour.back().end;
        const auto gap_to = [&](const Stroke &stroke)
        { return std::min(end.distance(stroke.start), end.distance(stroke.end)); };
        const auto next = std::ranges::min_element(loose, {}, gap_to);
        if (next == loose.end() || gap_to(*next) > tolerance)
          throw InputError(fmt::format(
            "an outline is open at ({:.6g}, {:.6g}), and the nearest other end is {:.3g} away. "
            "Close the gap, or delete the line if it is no part of the section.",
            end[0], end[1],
            std::min(end.distance(contour[0].start),
                     next == loose.end() ? HUGE_VAL : gap_to(*next))));
        if (std::ranges::count_if(loose, [&](const Stroke &stroke)
                                  { return gap_to(stroke) <= tolerance; }) > 1)
          throw InputError(
            fmt::format("more than two lines meet at ({:.6g}, {:.6g}).", end[0], end[1]));
        contour.push_back(end.distance(next->start) <= tolerance ? *next : next->reversed());
        contour.back().start = end;
        loose.erase(next);
      }
      contour.back().end = contour[0].start;
    }
    return contours;
  }

  bool
  encloses(const Contour &contour, const dealii::Point<2> &point)
  {
    using Corner = boost::geometry::model::d2::point_xy<double>;
    boost::geometry::model::ring<Corner, false, false> ring;
    for (const Stroke &stroke : split_arcs(contour, 0.02))
      ring.emplace_back(stroke.start[0] - point[0], stroke.start[1] - point[1]);
    return boost::geometry::within(Corner(0, 0), ring);
  }

  std::vector<std::vector<Contour>>
  nest(const std::vector<Contour> &contours)
  {
    std::vector<std::vector<std::size_t>> around(contours.size());
    for (std::size_t i = 0; i < contours.size(); ++i)
      for (std::size_t j = 0; j < contours.size(); ++j)
        if (i != j && encloses(contours[j], contours[i][0].at(0.5)))
          around[i].push_back(j);

    std::vector<std::vector<Contour>> areas;
    for (std::size_t i = 0; i < contours.size(); ++i)
    {
      if (around[i].size() % 2 == 1)
        continue;
      areas.push_back({contours[i]});
      for (std::size_t j = 0; j < contours.size(); ++j)
        if (around[j].size() == around[i].size() + 1 && std::ranges::count(around[j], i) > 0)
          areas.back().push_back(contours[j]);
    }
    std::size_t n_sorted = 0;
    for (const std::vector<Contour> &area : areas)
      n_sorted += area.size();
    if (n_sorted != contours.size())
      throw InputError("its outlines cross each other.");
    return areas;
  }

  Contour
  split_arcs(const Contour &contour, const double largest_angle)
  {
    Contour split;
    for (const Stroke &stroke : contour)
    {
      const int n =
        std::max(1, static_cast<int>(std::ceil(std::abs(stroke.angle) / largest_angle - 1e-6)));
      for (int i = 0; i < n; ++i)
        split.push_back({i == 0 ? stroke.start : split.back().end,
                         i + 1 == n ? stroke.end : stroke.at((i + 1.) / n), stroke.angle / n});
    }
    return split;
  }
} // namespace Tenon::internal
