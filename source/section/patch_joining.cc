#include <tenon/base/exceptions.h>

#include "section/patch_joining.h"

#include <boost/geometry/algorithms/intersects.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <limits>

namespace Tenon::internal
{
  namespace
  {
    using dealii::Point;
    using Corner = boost::geometry::model::point<double, 2, boost::geometry::cs::cartesian>;
    using Box = boost::geometry::model::box<Corner>;

    /// Points closer than this fraction of a patch's size count as one.
    constexpr double coincidence = 1e-7;

    std::pair<Point<2>, Point<2>>
    extent_of(const NurbsPatch &patch)
    {
      Point<2> lower = patch.control_points.front();
      Point<2> upper = lower;
      for (const Point<2> &point : patch.control_points)
        for (unsigned int d = 0; d < 2; ++d)
        {
          lower[d] = std::min(lower[d], point[d]);
          upper[d] = std::max(upper[d], point[d]);
        }
      return {lower, upper};
    }

    /// A quick test that a point is outside a patch. It holds if a line parallel to the chord of
    /// some side separates the point from all control points.
    bool
    is_outside_hull(const NurbsPatch &patch, const Point<2> &point, const double tolerance)
    {
      const std::vector<Point<2>> &all = patch.control_points;
      const std::size_t n = patch.bases[0].n_functions();
      const std::array<Point<2>, 4> corners = {all[0], all[n - 1], all.back(), all[all.size() - n]};
      for (std::size_t i = 0; i < 4; ++i)
      {
        const dealii::Tensor<1, 2> outward = cross_product_2d(corners[(i + 1) % 4] - corners[i]);
        const double margin = tolerance * outward.norm();
        if (std::ranges::all_of(all,
                                [&](const Point<2> &p) { return (point - p) * outward > margin; }))
          return true;
      }
      return false;
    }

    /// Whether a point lies in the patch or on its boundary, by Newton's method on the patch's map.
    bool
    covers(const NurbsPatch &patch, const Point<2> &point, const double tolerance)
    {
      if (is_outside_hull(patch, point, tolerance))
        return false;
      const Point<2> lowest = patch.parameters_at(1e-10, 1e-10);
      const Point<2> highest = patch.parameters_at(1 - 1e-10, 1 - 1e-10);
      const auto nearest =
        std::ranges::min_element(patch.control_points, {},
                                 [&](const Point<2> &p) { return p.distance(point); }) -
        patch.control_points.begin();
      Point<2> parameters(patch.bases[0].greville_points()[nearest % patch.bases[0].n_functions()],
                          patch.bases[1].greville_points()[nearest / patch.bases[0].n_functions()]);
      parameters += 0.1 * (patch.parameters_at(0.5, 0.5) - parameters);

      for (unsigned int iteration = 0; iteration < 15; ++iteration)
      {
        const NurbsPatch::Values at = patch.evaluate(parameters);
        if (at.position.distance(point) < tolerance)
          return true;
        if (determinant(at.jacobian) == 0)
          return false;
        parameters += invert(at.jacobian) * (point - at.position);
        for (unsigned int d = 0; d < 2; ++d)
          parameters[d] = std::clamp(parameters[d], lowest[d], highest[d]);
      }
      return false;
    }

    /// The control points and the knots of one side of a patch, in clockwise or counter-clockwise
    /// order. The knots are scaled to [0, 1], so that sides of different patches can be compared.
    struct Side
    {
      Side(const NurbsPatch &patch, const unsigned int number, const bool clockwise)
        : patch(patch)
        , points(patch.side(number))
        , knots(patch.bases[1 - number / 2].knots())
      {
        if ((number == 0 || number == 3) != clockwise)
        {
          std::ranges::reverse(points);
          std::ranges::reverse(knots);
        }
        const double first = knots.front();
        const double range = knots.back() - first;
        for (double &knot : knots)
          knot = (knot - first) / range;
      }

      /// Whether both sides are the same curve with the same shape functions.
      bool
      matches(const Side &other, const double tolerance) const
      {
        const auto close = [](const double a, const double b)
        { return std::abs(a - b) < coincidence; };
        const auto same_point = [&](const unsigned int i, const unsigned int j)
        {
          return patch.control_points[i].distance(other.patch.control_points[j]) < tolerance &&
                 close(patch.weights[i] / patch.weights[points[0]],
                       other.patch.weights[j] / other.patch.weights[other.points[0]]);
        };
        return std::ranges::equal(knots, other.knots, close) &&
               std::ranges::equal(points, other.points, same_point);
      }

      const NurbsPatch &patch;
      std::vector<unsigned int> points;
      std::vector<double> knots;
    };

    /// Merges the control points of matching sides into common nodes, and checks that the patches
    /// form one region without overlaps. A tree of bounding boxes finds the neighbours.
    class PatchJoiner
    {
    public:
      PatchJoiner(const std::vector<Shape::Patch> &patches, const SectionMesh *checked)
        : patches(patches)
        , regions(patches.size())
      {
        std::vector<std::pair<Box, unsigned int>> boxes;
        for (const Shape::Patch &patch : patches)
        {
          const auto [lower, upper] = extent_of(patch.surface);
          const double margin = tolerances.emplace_back(coincidence * lower.distance(upper));
          boxes.emplace_back(
            Box({lower[0] - margin, lower[1] - margin}, {upper[0] + margin, upper[1] + margin}),
            boxes.size());
          for (unsigned int side = 0; side < 4; ++side)
            clockwise_sides.emplace_back(patch.surface, side, true);
          first_point.push_back(first_point.back() + patch.surface.control_points.size());
        }
        tree = Tree(boxes);
        nodes = boost::disjoint_sets_with_storage<>(first_point.back());

        for (unsigned int p = 0; p < patches.size(); ++p)
          for (unsigned int side = 0; side < 4; ++side)
            if (!join_to_neighbor(p, side))
              free_sides.push_back({p, side});
        if (checked != nullptr && checked->outline.size() == free_sides.size())
          return;

        auto free = free_sides.begin();
        for (unsigned int p = 0; p < patches.size(); ++p)
        {
          for (; free != free_sides.end() && free->patch == p; ++free)
            require_free(p, free->number);
          const NurbsPatch &surface = patches[p].surface;
          require_alone(p, surface.evaluate(surface.parameters_at(0.5, 0.5)).position);
        }
        require_one_region();
        for (const SectionMesh::Side &side : free_sides)
          require_no_touching(side);
      }

      std::vector<std::vector<unsigned int>>
      number_nodes()
      {
        constexpr unsigned int none = std::numeric_limits<unsigned int>::max();
        std::vector<unsigned int> numbers(first_point.back(), none);
        unsigned int n_nodes = 0;
        std::vector<std::vector<unsigned int>> result(patches.size());
        for (unsigned int p = 0; p < patches.size(); ++p)
          for (std::size_t point = first_point[p]; point < first_point[p + 1]; ++point)
          {
            unsigned int &number = numbers[nodes.find_set(point)];
            if (number == none)
              number = n_nodes++;
            result[p].push_back(number);
          }
        return result;
      }

      std::vector<SectionMesh::Side> free_sides;

    private:
      using Tree = boost::geometry::index::rtree<std::pair<Box, unsigned int>,
                                                 boost::geometry::index::linear<16>>;

      std::vector<unsigned int>
      patches_near(const Point<2> &point) const
      {
        std::vector<std::pair<Box, unsigned int>> hits;
        tree.query(boost::geometry::index::intersects(Corner(point[0], point[1])),
                   std::back_inserter(hits));
        std::vector<unsigned int> near;
        near.reserve(hits.size());
        for (const auto &hit : hits)
          near.push_back(hit.second);
        return near;
      }

      /// Join a side to the matching one of a neighbour, which runs along it in the opposite sense.
      /// Returns false if the side is free.
      bool
      join_to_neighbor(const unsigned int p, const unsigned int number)
      {
        const Side side(patches[p].surface, number, false);
        const Point<2> &start = side.patch.control_points[side.points.front()];
        if (std::ranges::all_of(
              side.points, [&](unsigned int i)
              { return side.patch.control_points[i].distance(start) < tolerances[p]; }))
        {
          // A side collapsed to a point is one node.
          for (const unsigned int i : side.points)
            nodes.union_set(first_point[p] + side.points.front(), first_point[p] + i);
          return true;
        }

        for (const unsigned int q : patches_near(start))
          for (unsigned int other_number = 0; other_number < 4; ++other_number)
            if (const Side &other = clockwise_sides[4 * q + other_number];
                side.matches(other, std::min(tolerances[p], tolerances[q])))
            {
              for (std::size_t i = 0; i < side.points.size(); ++i)
                nodes.union_set(first_point[p] + side.points[i], first_point[q] + other.points[i]);
              regions.union_set(p, q);
              return true;
            }
        return false;
      }

      /// A side without a match must not lie on or in another patch.
      void
      require_free(const unsigned int p, const unsigned int side) const
      {
        constexpr unsigned int n_samples = 16;
        for (unsigned int i = 0; i < n_samples; ++i)
          require_alone(p,
                        patches[p].surface.evaluate_on_side(side, (i + 0.5) / n_samples).position);
      }

      void
      require_alone(const unsigned int p, const Point<2> &point) const
      {
        for (const unsigned int q : patches_near(point))
          if (q != p && covers(patches[q].surface, point, tolerances[q]))
            throw InputError(
              fmt::format("the parts \"{}\" and \"{}\" overlap, or meet without sharing a whole "
                          "side, near ({:.6g}, {:.6g}). Give neighbours the same knots, control "
                          "points and weights along their common side.",
                          patches[p].name, patches[q].name, point[0], point[1]));
      }

      /// Whatever reaches the start of a free side must be joined to it there.
      void
      require_no_touching(const SectionMesh::Side &free)
      {
        const unsigned int start = clockwise_sides[4 * free.patch + free.number].points.front();
        const Point<2> &point = patches[free.patch].surface.control_points[start];
        const std::size_t node = nodes.find_set(first_point[free.patch] + start);
        for (const unsigned int q : patches_near(point))
        {
          bool is_joined = false;
          for (std::size_t i = first_point[q]; i < first_point[q + 1]; ++i)
            is_joined = is_joined || nodes.find_set(i) == node;
          if (!is_joined && covers(patches[q].surface, point, tolerances[q]))
            throw InputError(
              fmt::format("the parts \"{}\" and \"{}\" touch in the single point ({:.6g}, {:.6g}). "
                          "Join them along a side, or leave a gap.",
                          patches[free.patch].name, patches[q].name, point[0], point[1]));
        }
      }

      void
      require_one_region()
      {
        for (unsigned int p = 1; p < patches.size(); ++p)
          if (regions.find_set(p) != regions.find_set(0U))
          {
            const NurbsPatch &surface = patches[p].surface;
            const Point<2> center = surface.evaluate(surface.parameters_at(0.5, 0.5)).position;
            throw InputError(fmt::format(
              "no chain of common sides joins the part \"{}\" around ({:.6g}, {:.6g}) to the part "
              "\"{}\": they are apart, or touch in a point. A section must be one piece.",
              patches[p].name, center[0], center[1], patches[0].name));
          }
      }

      const std::vector<Shape::Patch> &patches;
      std::vector<double> tolerances;
      /// The control points of all patches are numbered in one sequence. This is where each patch's
      /// start.
      std::vector<std::size_t> first_point = {0};
      std::vector<Side> clockwise_sides;
      Tree tree;
      boost::disjoint_sets_with_storage<> nodes;
      boost::disjoint_sets_with_storage<> regions;
    };
  } // namespace

  std::pair<std::vector<std::vector<unsigned int>>, std::vector<SectionMesh::Side>>
  join_patches(const std::vector<Shape::Patch> &patches, const SectionMesh *checked)
  {
    PatchJoiner joiner(patches, checked);
    return {joiner.number_nodes(), joiner.free_sides};
  }
} // namespace Tenon::internal
