#include "output/section_sketch.h"

#include <numeric>
#include <optional>
#include <set>

namespace Tenon::internal
{
  namespace
  {
    using dealii::Point;
    using Tile = std::array<unsigned int, 4>;
    using Triangle = std::array<unsigned int, 3>;

    double
    area_of(const Point<2> &a, const Point<2> &b, const Point<2> &c)
    {
      return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    }

    /// A section with each of its patches cut into n x n tiles. Patches of one material share their
    /// corners.
    struct Lattice
    {
      Lattice(const SectionMesh &mesh, const unsigned int n)
        : places(mesh.lattice_on_patches(n))
      {
        std::vector<const SectionMesh::Region *> regions;
        for (const SectionMesh::Place &place : places)
        {
          points.push_back(mesh.patches[place.patch].evaluate(place.parameters).position);
          regions.push_back(mesh.cells[mesh.cell_at(place)].region);
        }
        for (unsigned int d = 0; d < 2; ++d)
        {
          const auto [lower, upper] =
            std::ranges::minmax(points, {}, [d](const Point<2> &point) { return point[d]; });
          extent = std::max(extent, upper[d] - lower[d]);
        }

        // Points are sorted along a skew direction, where distinct ones seldom come close.
        const auto height = [&](const unsigned int i)
        { return 0.8137 * points[i][0] + 0.5812 * points[i][1]; };
        const double tolerance = 1e-6 * extent;
        std::vector<unsigned int> order(points.size());
        std::iota(order.begin(), order.end(), 0);
        std::vector<unsigned int> same = order;
        std::ranges::stable_sort(order, {}, height);
        for (auto i = order.begin(); i != order.end(); ++i)
          for (auto j = i + 1; j != order.end() && height(*j) < height(*i) + tolerance; ++j)
            if (regions[*i] == regions[*j] && points[*i].distance(points[*j]) < tolerance)
              same[*j] = same[*i];
        n_corners = std::set(same.begin(), same.end()).size();

        for (unsigned int patch = 0; patch < mesh.patches.size(); ++patch)
          for (unsigned int tile = 0; tile < n * n; ++tile)
          {
            const unsigned int i = patch * (n + 1) * (n + 1) + tile + tile / n;
            tiles.push_back({same[i], same[i + 1], same[i + n + 2], same[i + n + 1]});
          }
      }

      std::vector<SectionMesh::Place> places;
      std::vector<Point<2>> points;
      std::vector<Tile> tiles;
      std::size_t n_corners = 0;
      double extent = 0;
    };

    /**
     * Triangles from which corners are taken one by one, each by merging it with a neighbour: first
     * the inner ones, then those on the outline that change the area least.
     */
    class Thinning
    {
    public:
      explicit Thinning(const Lattice &lattice)
        : points(lattice.points)
        , extent(lattice.extent)
        , fans(points.size())
        , moves(points.size())
      {
        for (const auto &[a, b, c, d] : lattice.tiles)
          for (const Triangle &triangle : {Triangle{a, b, c}, Triangle{a, c, d}})
            if (std::set(triangle.begin(), triangle.end()).size() == 3)
            {
              add(triangle);
              area += area_of(points[triangle[0]], points[triangle[1]], points[triangle[2]]);
            }
        for (unsigned int corner = 0; corner < points.size(); ++corner)
          review(corner);
      }

      std::vector<Tile>
      tiles_after(std::size_t n_removals)
      {
        for (; n_removals > 0 && !queue.empty(); --n_removals)
          remove(queue.begin()->second);
        std::vector<Tile> tiles;
        for (unsigned int corner = 0; corner < fans.size(); ++corner)
          for (const auto &[a, b] : fans[corner])
            if (corner < std::min(a, b))
              tiles.push_back({corner, a, b, b});
        return tiles;
      }

    private:
      /// For each triangle at a corner, the other two corners, anticlockwise.
      using Fan = std::vector<std::pair<unsigned int, unsigned int>>;

      struct Move
      {
        double cost = 0;
        unsigned int target = 0;
      };

      void
      add(const Triangle &triangle)
      {
        for (unsigned int i = 0; i < 3; ++i)
          fans[triangle[i]].emplace_back(triangle[(i + 1) % 3], triangle[(i + 2) % 3]);
      }

      bool
      can_merge(const unsigned int corner, const unsigned int target) const
      {
        return std::ranges::all_of(fans[corner],
                                   [&](const auto &side)
                                   {
                                     const auto [a, b] = side;
                                     return a == target || b == target ||
                                            area_of(points[target], points[a], points[b]) >
                                              1e-6 * extent * points[a].distance(points[b]);
                                   });
      }

      std::optional<Move>
      inner_move(const unsigned int corner) const
      {
        std::optional<Move> best;
        for (const auto &side : fans[corner])
          if (const double cost = points[corner].distance(points[side.first]) / extent - 2;
              (!best || cost < best->cost) && can_merge(corner, side.first))
            best = {cost, side.first};
        return best;
      }

      std::optional<Move>
      outer_move(const unsigned int corner,
                 const unsigned int before,
                 const unsigned int after) const
      {
        const double change = std::abs(area_of(points[before], points[corner], points[after]));
        const double chord = points[before].distance(points[after]);

        // A long side keeps a corner near its middle, where the shear stress peaks.
        if (change > 0.02 * area || 2 * change > 0.03 * extent * chord || chord > 0.7 * extent)
          return {};
        for (const unsigned int target : {before, after})
          if (can_merge(corner, target))
            return Move{change / area + 0.002 * std::pow(chord / extent, 2), target};
        return {};
      }

      void
      review(const unsigned int corner)
      {
        queue.erase({moves[corner].cost, corner});
        const Fan &fan = fans[corner];
        std::vector<unsigned int> before;
        std::vector<unsigned int> after;
        for (const auto &[a, b] : fan)
        {
          if (std::ranges::count(fan, a, &Fan::value_type::second) == 0)
            after.push_back(a);
          if (std::ranges::count(fan, b, &Fan::value_type::first) == 0)
            before.push_back(b);
        }
        if (before.size() > 1 || before.size() != after.size())
          return;
        if (const std::optional<Move> move =
              before.empty() ? inner_move(corner) : outer_move(corner, before[0], after[0]))
        {
          // Equal costs go in the lattice's order, which takes every other corner of an arc.
          moves[corner] = {std::round(1e6 * move->cost), move->target};
          queue.emplace(moves[corner].cost, corner);
        }
      }

      void
      remove(const unsigned int corner)
      {
        const unsigned int target = moves[corner].target;
        const Fan fan = std::exchange(fans[corner], {});
        std::set<unsigned int> changed = {corner};
        for (const auto &[a, b] : fan)
        {
          std::erase(fans[a], std::pair(b, corner));
          std::erase(fans[b], std::pair(corner, a));
          if (a != target && b != target)
            add({target, a, b});
          changed.insert({a, b});
        }
        for (const unsigned int other : changed)
          review(other);
      }

      const std::vector<Point<2>> &points;
      double extent;
      double area = 0;
      std::vector<Fan> fans;
      std::vector<Move> moves;
      std::set<std::pair<double, unsigned int>> queue;
    };

    Lattice
    tiles_within(const SectionMesh &mesh, const std::size_t most_corners)
    {
      const std::size_t n_patches = mesh.patches.size();
      for (const unsigned int n : {8U, 6U, 4U})
        if (n * n * n_patches < most_corners)
          if (Lattice lattice(mesh, n); lattice.n_corners <= most_corners)
            return lattice;

      Lattice lattice(mesh, n_patches <= 5 ? 8 : n_patches <= 100 ? 4 : 1);
      if (lattice.n_corners > most_corners)
        lattice.tiles = Thinning(lattice).tiles_after(lattice.n_corners - most_corners);
      return lattice;
    }
  } // namespace

  SectionSketch::SectionSketch(const SectionMesh &mesh, const std::size_t most_corners)
  {
    const Lattice lattice = tiles_within(mesh, most_corners);
    std::map<unsigned int, unsigned int> numbers;
    std::set<std::array<unsigned int, 2>> sides;
    for (Tile tile : lattice.tiles)
    {
      for (unsigned int &corner : tile)
      {
        const auto [number, is_new] = numbers.emplace(corner, corners.size());
        if (is_new)
          corners.push_back(lattice.places[corner]);
        corner = number->second;
      }
      tiles.push_back(tile);
      for (unsigned int i = 0; i < 4; ++i)
        if (const unsigned int next = tile[(i + 1) % 4];
            next != tile[i] && sides.erase({next, tile[i]}) == 0)
          sides.insert({tile[i], next});
    }
    outline.assign(sides.begin(), sides.end());
  }
} // namespace Tenon::internal
