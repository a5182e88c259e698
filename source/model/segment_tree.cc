#include "model/segment_tree.h"

#include <algorithm>
#include <limits>
#include <span>

namespace Tenon::internal
{
  namespace
  {
    constexpr unsigned int leaf_size = 4;

    /// A visit is charged this many steps, since it takes about as long as testing that many nodes.
    constexpr std::size_t steps_of_visit = 4;

    /// Return one of the six coordinates of a segment: the three of its start, then those of its
    /// end.
    double
    coordinate(const Capsule &shape, const unsigned int i)
    {
      return i < 3 ? shape.start[i] : shape.end[i - 3];
    }

    bool
    share_label(const SegmentTree::Labels &a, const SegmentTree::Labels &b)
    {
      return (a[0] != SegmentTree::no_label && (a[0] == b[0] || a[0] == b[1])) ||
             (a[1] != SegmentTree::no_label && (a[1] == b[0] || a[1] == b[1]));
    }
  } // namespace

  Vector3
  Capsule::at(const double fraction) const
  {
    return start + fraction * (end - start);
  }

  std::array<double, 2>
  Capsule::nearest_to(const Capsule &other) const
  {
    const auto fraction = [](const double numerator, const double denominator)
    { return denominator > 0 ? std::clamp(numerator / denominator, 0., 1.) : 0; };
    const Vector3 u = end - start;
    const Vector3 v = other.end - other.start;
    const Vector3 gap = other.start - start;

    // Take the point of this segment that is nearest to the other line, project it onto the other
    // segment, and project that back. Each fraction is clamped to its segment.
    const Vector3 normal = cross_product_3d(u, v);
    const double on_line = fraction(cross_product_3d(gap, v) * normal, normal * normal);
    const double on_other = fraction((on_line * u - gap) * v, v * v);
    return {fraction((gap + on_other * v) * u, u * u), on_other};
  }

  bool
  Capsule::touches(const Capsule &other) const
  {
    const auto [here, there] = nearest_to(other);
    const double reach = radius + other.radius;
    return (at(here) - other.at(there)).norm_square() <= reach * reach;
  }

  SegmentTree::SegmentTree(std::vector<Segment> given)
    : segments(std::move(given))
    , largest_budget(5000000 + 20 * segments.size())
    , budget(largest_budget)
  {
    // Parallel segments fit into a thin hull only if they run the same way, so all are oriented
    // along one direction. It is an odd one, so that few segments are perpendicular to it.
    const Vector3 forwards({0.81, 0.53, 0.29});
    for (Segment &segment : segments)
      if ((segment.shape.end - segment.shape.start) * forwards < 0)
        std::swap(segment.shape.start, segment.shape.end);
    if (!segments.empty())
      build(0, segments.size());
  }

  void
  SegmentTree::build(const unsigned int first, const unsigned int last)
  {
    Assert(first < last && last <= segments.size(), dealii::ExcInternalError());
    const std::span<Segment> own = std::span(segments).subspan(first, last - first);
    std::array<double, 6> lows = {};
    std::array<double, 6> highs = {};
    lows.fill(std::numeric_limits<double>::infinity());
    highs.fill(-std::numeric_limits<double>::infinity());
    Node node{{}, {}, {}, {}, own[0].labels, first, last};
    double thickest = 0;
    for (const Segment &segment : own)
    {
      for (unsigned int i = 0; i < 6; ++i)
      {
        lows[i] = std::min(lows[i], coordinate(segment.shape, i));
        highs[i] = std::max(highs[i], coordinate(segment.shape, i));
      }
      thickest = std::max(thickest, segment.shape.radius);
      for (unsigned int &label : node.labels)
        if (label != segment.labels[0] && label != segment.labels[1])
          label = no_label;
    }
    for (unsigned int d = 0; d < 3; ++d)
    {
      node.lowest[d] = std::min(lows[d], lows[d + 3]) - thickest;
      node.highest[d] = std::max(highs[d], highs[d + 3]) + thickest;
      node.hull.start[d] = (lows[d] + highs[d]) / 2;
      node.hull.end[d] = (lows[d + 3] + highs[d + 3]) / 2;
    }
    for (const Segment &segment : own)
    {
      node.radii[0] =
        std::max(node.radii[0], (segment.shape.start - node.hull.start).norm_square());
      node.radii[1] = std::max(node.radii[1], (segment.shape.end - node.hull.end).norm_square());
    }
    for (double &radius : node.radii)
      radius = std::sqrt(radius) + thickest;
    node.hull.radius = std::max(node.radii[0], node.radii[1]);

    const std::size_t index = nodes.size();
    nodes.push_back(node);
    if (own.size() <= leaf_size)
      return;

    unsigned int widest = 0;
    for (unsigned int i = 1; i < 6; ++i)
      if (highs[i] - lows[i] > highs[widest] - lows[widest])
        widest = i;
    const unsigned int half = own.size() / 2;
    std::ranges::nth_element(own, own.begin() + half, {},
                             [widest](const Segment &segment)
                             { return coordinate(segment.shape, widest); });
    build(first, first + half);
    nodes[index].second_child = nodes.size();
    build(first + half, last);
  }

  bool
  SegmentTree::Node::may_touch(const Capsule &shape) const
  {
    for (unsigned int d = 0; d < 3; ++d)
      if (std::max(shape.start[d], shape.end[d]) + shape.radius < lowest[d] ||
          std::min(shape.start[d], shape.end[d]) - shape.radius > highest[d])
        return false;
    const Vector3 axis = hull.end - hull.start;
    const double growth = radii[1] - radii[0];
    const double square = axis * axis;
    // A stubby hull cuts off little more than the box, and is slower to test.
    if (square <= 4 * hull.radius * hull.radius)
      return true;
    if (shape.start != shape.end)
      return hull.touches(shape);

    // The cone is swept by a ball that grows along the axis. That ball comes nearest to the point a
    // little beyond the foot of the perpendicular, towards the thick end.
    const Vector3 arm = shape.start - hull.start;
    const double foot = arm * axis / square;
    const double lead =
      growth * std::sqrt((arm - foot * axis).norm_square() / (square * (square - growth * growth)));
    const double fraction = std::clamp(foot + lead, 0., 1.);
    const double reach = radii[0] + fraction * growth + shape.radius;
    return (arm - fraction * axis).norm_square() <= reach * reach;
  }

  void
  SegmentTree::search(const Capsule &shape,
                      const Labels &excluded,
                      const std::size_t allowance,
                      const std::function<bool(unsigned int)> &visit)
  {
    budget = std::min(budget + allowance, largest_budget);
    for (pending.assign(nodes.empty() ? 0 : 1, 0); !pending.empty() && budget > 0; --budget)
    {
      const unsigned int index = pending.back();
      pending.pop_back();
      const Node &node = nodes[index];
      if (share_label(node.labels, excluded) || !node.may_touch(shape))
        continue;
      if (node.second_child != 0)
      {
        pending.push_back(node.second_child);
        pending.push_back(index + 1);
        continue;
      }
      for (unsigned int i = node.first; i < node.last; ++i)
        if (const Segment &segment = segments[i];
            !share_label(segment.labels, excluded) && segment.shape.touches(shape))
        {
          budget -= std::min(steps_of_visit, budget - 1);
          if (visit(segment.number))
            return;
        }
    }
    has_given_up = has_given_up || !pending.empty();
  }
} // namespace Tenon::internal
