#include <tenon/base/exceptions.h>

#include "section/shapes/outlines.h"

#include <boost/geometry/algorithms/area.hpp>
#include <boost/geometry/algorithms/within.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/ring.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <fmt/format.h>

#include <numbers>
#include <set>

namespace Tenon::internal
{
  namespace
  {
    using dealii::Point;

    double
    cross(const dealii::Tensor<1, 2> &a, const dealii::Tensor<1, 2> &b)
    {
      return a[0] * b[1] - a[1] * b[0];
    }

    double
    distance_to_edge(const Point<2> &point, const Point<2> &a, const Point<2> &b)
    {
      return point.distance(a + std::clamp((point - a) * (b - a) / (b - a).norm_square(), 0., 1.) *
                                  (b - a));
    }

    std::string
    place_of(const Point<2> &point)
    {
      return fmt::format("({:.6g}, {:.6g})", point[0], point[1]);
    }
  } // namespace

  Outlines::Outlines(const std::vector<PolygonPart> &polygons)
  {
    for (const PolygonPart &polygon : polygons)
      for (const Point<2> &point : polygon.rings[0])
        size = std::max(size, point.distance(polygons[0].rings[0][0]));
    for (const PolygonPart &polygon : polygons)
    {
      rings.emplace_back();
      for (const std::vector<Point<2>> &points : polygon.rings)
        rings.back().push_back(add_ring(points));
    }

    std::set<Edge> distinct;
    for (std::vector<Ring> &polygon : rings)
      for (Ring &ring : polygon)
      {
        ring = split_at_vertices(ring);
        for (std::size_t i = 0; i < ring.size(); ++i)
          distinct.insert(std::minmax(ring[i], ring[(i + 1) % ring.size()]));
      }
    edges.assign(distinct.begin(), distinct.end());
    refuse_crossings();
    for (std::size_t p = 0; p < rings.size(); ++p)
      check_and_orient(polygons[p].name, rings[p]);
  }

  double
  Outlines::tolerance() const
  {
    return 1e-7 * size;
  }

  Outlines::Ring
  Outlines::add_ring(const std::vector<Point<2>> &points)
  {
    Ring ring;
    for (const Point<2> &point : points)
    {
      const unsigned int vertex =
        std::ranges::find_if(vertices, [&](const Point<2> &other)
                             { return other.distance(point) <= tolerance(); }) -
        vertices.begin();
      if (vertex == vertices.size())
        vertices.push_back(point);
      if (ring.empty() || ring.back() != vertex)
        ring.push_back(vertex);
    }
    if (ring.front() == ring.back())
      ring.pop_back();
    if (ring.size() < 3)
      throw InputError(
        fmt::format("the outline that starts at {} has fewer than three distinct points.",
                    place_of(points[0])));
    return ring;
  }

  Outlines::Ring
  Outlines::split_at_vertices(const Ring &ring) const
  {
    Ring split;
    for (std::size_t i = 0; i < ring.size(); ++i)
    {
      const Point<2> &start = vertices[ring[i]];
      const unsigned int end = ring[(i + 1) % ring.size()];
      Ring on_edge;
      for (unsigned int v = 0; v < vertices.size(); ++v)
        if (v != end && distance_to_edge(vertices[v], start, vertices[end]) <= tolerance())
          on_edge.push_back(v);
      std::ranges::sort(on_edge, {},
                        [&](const unsigned int v) { return vertices[v].distance(start); });
      split.insert(split.end(), on_edge.begin(), on_edge.end());
    }
    return split;
  }

  void
  Outlines::refuse_crossings() const
  {
    for (std::size_t i = 0; i < edges.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
      {
        const Point<2> &a = vertices[edges[i].first];
        const Point<2> &b = vertices[edges[i].second];
        const Point<2> &c = vertices[edges[j].first];
        const Point<2> &d = vertices[edges[j].second];
        const auto straddles =
          [this](const Point<2> &p, const Point<2> &q, const Point<2> &start, const Point<2> &end)
        {
          const auto [low, high] =
            std::minmax({cross(end - start, p - start), cross(end - start, q - start)});
          return std::min(-low, high) > 1e-3 * tolerance() * end.distance(start);
        };
        if (straddles(c, d, a, b) && straddles(a, b, c, d))
          throw InputError(
            fmt::format("two edges cross at {}: an outline crosses itself, or parts overlap. Give "
                        "the points in order around each outline.",
                        place_of(a + cross(c - a, d - c) / cross(b - a, d - c) * (b - a))));
      }
  }

  void
  Outlines::check_and_orient(const std::string &name, std::vector<Ring> &polygon) const
  {
    namespace geometry = boost::geometry;
    using Corner = geometry::model::d2::point_xy<double>;
    std::vector<geometry::model::ring<Corner, false, false>> shapes;
    std::set<unsigned int> visited;
    for (Ring &ring : polygon)
    {
      shapes.emplace_back();
      for (const unsigned int v : ring)
      {
        if (!visited.insert(v).second)
          throw InputError(
            fmt::format("the part \"{}\" touches itself at {}. Leave material or a gap there.",
                        name, place_of(vertices[v])));
        shapes.back().emplace_back(vertices[v][0] - vertices[0][0],
                                   vertices[v][1] - vertices[0][1]);
      }
      if ((geometry::area(shapes.back()) > 0) != (shapes.size() == 1))
        std::ranges::reverse(ring);
    }

    for (std::size_t hole = 1; hole < shapes.size(); ++hole)
      for (std::size_t other = 0; other < shapes.size(); ++other)
        if (other != hole && geometry::within(shapes[hole][0], shapes[other]) != (other == 0))
          throw InputError(fmt::format(
            "the hole at {} lies {}.", place_of(vertices[polygon[hole][0]]),
            other == 0 ? fmt::format("outside the part \"{}\"", name) : "inside another hole"));
  }

  double
  Outlines::clearance(const unsigned int vertex) const
  {
    double distance = size;
    for (const auto &[a, b] : edges)
      if (a != vertex && b != vertex)
        distance = std::min(distance, distance_to_edge(vertices[vertex], vertices[a], vertices[b]));
    return distance;
  }

  std::string
  Outlines::narrowest_place() const
  {
    std::vector<double> clearances;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      clearances.push_back(clearance(v));
    const auto least = std::ranges::min_element(clearances);
    return fmt::format("the point ({:.10g}, {:.10g}) is {:.3g} from an edge",
                       vertices[least - clearances.begin()][0],
                       vertices[least - clearances.begin()][1], *least);
  }

  double
  Outlines::area_of(const std::size_t polygon) const
  {
    double area = 0;
    for (const Ring &ring : rings[polygon])
      for (std::size_t i = 1; i + 1 < ring.size(); ++i)
        area +=
          cross(vertices[ring[i]] - vertices[ring[0]], vertices[ring[i + 1]] - vertices[ring[0]]) /
          2;
    return area;
  }

  std::vector<double>
  Outlines::filled_angles() const
  {
    std::vector<double> angles(vertices.size());
    for (const std::vector<Ring> &polygon : rings)
      for (const Ring &ring : polygon)
        for (std::size_t i = 0; i < ring.size(); ++i)
        {
          const unsigned int vertex = ring[(i + 1) % ring.size()];
          const dealii::Tensor<1, 2> in = vertices[vertex] - vertices[ring[i]];
          const dealii::Tensor<1, 2> out = vertices[ring[(i + 2) % ring.size()]] - vertices[vertex];
          angles[vertex] += std::numbers::pi - std::atan2(cross(in, out), in * out);
        }
    return angles;
  }
} // namespace Tenon::internal
