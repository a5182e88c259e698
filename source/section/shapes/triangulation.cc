#include <tenon/base/exceptions.h>

#include "base/child_process.h"
#include "base/gmsh_session.h"
#include "section/shapes/triangulation.h"

#include <fmt/format.h>
#include <gmsh.h>

#include <deque>
#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    using Triangle = std::array<dealii::Point<2>, 3>;

    /// Gmsh's numbers for its methods Frontal-Delaunay and MeshAdapt. The second is tried if the
    /// first fails.
    constexpr std::array<int, 2> algorithms = {6, 1};

    /**
     * Meshes outlines with Gmsh. They are scaled to unit size, since Gmsh's tolerances are
     * absolute. The class takes over all of Gmsh's global state, so it must be used in a child
     * process.
     */
    class GmshSession
    {
    public:
      GmshSession(const Outlines &outlines, const int algorithm)
        : outlines(outlines)
      {
        start_gmsh();
        gmsh::option::setNumber("Mesh.Algorithm", algorithm);
        gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
        gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
        gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-4);
      }

      /// Give Gmsh the geometry, in which the polygons become the surfaces 1, 2, ...
      void
      draw() const
      {
        namespace geo = gmsh::model::geo;
        std::vector<int> points;
        for (const dealii::Point<2> &vertex : outlines.vertices)
        {
          const dealii::Tensor<1, 2> x = (vertex - outlines.vertices[0]) / outlines.size;
          points.push_back(geo::addPoint(x[0], x[1], 0));
        }
        std::map<Outlines::Edge, int> lines;
        for (const auto &[a, b] : outlines.edges)
        {
          const int line = geo::addLine(points[a], points[b]);
          lines[{a, b}] = line;
          lines[{b, a}] = -line;
        }

        int surface = 0;
        for (const std::vector<Outlines::Ring> &polygon : outlines.rings)
        {
          std::vector<int> loops;
          for (const Outlines::Ring &ring : polygon)
          {
            std::vector<int> loop;
            for (std::size_t i = 0; i < ring.size(); ++i)
              loop.push_back(lines.at({ring[i], ring[(i + 1) % ring.size()]}));
            loops.push_back(geo::addCurveLoop(loop));
          }
          geo::addPlaneSurface(loops, ++surface);
        }
        geo::synchronize();
      }

      void
      generate() const
      {
        using std::numbers::pi;
        // The triangles at a vertex are about as large as its clearance, and much smaller at a
        // re-entrant corner, where the stresses are singular. They grow with the distance from the
        // vertices.
        std::vector<double> sizes = outlines.filled_angles();
        for (unsigned int v = 0; v < sizes.size(); ++v)
          sizes[v] =
            (sizes[v] > 1.2 * pi && sizes[v] < 1.999 * pi ? 0.1 : 1.2) * outlines.clearance(v);

        // Later versions of Gmsh pass one more argument.
        gmsh::model::mesh::setSizeCallback(
          [&](int, int, const double x, const double y, auto... /*unused*/)
          {
            constexpr double growth = 0.8;
            const dealii::Point<2> point = as_drawn(x, y);
            double size = outlines.size / 3;
            for (std::size_t v = 0; v < sizes.size(); ++v)
              size = std::min(size, sizes[v] + growth * point.distance(outlines.vertices[v]));
            return size / outlines.size;
          });
        gmsh::model::mesh::generate(2);
        gmsh::model::mesh::removeSizeCallback();
      }

      /// Append the number of a surface's triangles, and then their corners in the coordinates as
      /// drawn.
      void
      append_triangles(const int surface, std::vector<double> &numbers) const
      {
        constexpr int triangle = 2;
        std::vector<std::size_t> tags;
        std::vector<double> x;
        std::vector<double> parameters;
        gmsh::model::mesh::getNodesByElementType(triangle, tags, x, parameters, surface, false);
        numbers.push_back(static_cast<double>(x.size()) / 9);
        for (std::size_t i = 0; i < x.size(); i += 3)
        {
          const dealii::Point<2> corner = as_drawn(x[i], x[i + 1]);
          numbers.insert(numbers.end(), {corner[0], corner[1]});
        }
      }

    private:
      dealii::Point<2>
      as_drawn(const double x, const double y) const
      {
        return outlines.vertices[0] + outlines.size * dealii::Point<2>(x, y);
      }

      const Outlines &outlines;
    };

    /**
     * The triangles of each polygon, or nothing if Gmsh fails. It runs in a child process, because
     * Gmsh aborts on some outlines, has one session for the whole process, and changes the locale,
     * the environment and the limits of that process.
     */
    std::optional<std::vector<std::vector<Triangle>>>
    run_gmsh(const Outlines &outlines, const int algorithm)
    {
      const std::optional<std::vector<double>> numbers = compute_in_child_process(
        [&]
        {
          const GmshSession gmsh(outlines, algorithm);
          gmsh.draw();
          gmsh.generate();
          std::vector<double> all;
          for (int surface = 1; surface <= std::ssize(outlines.rings); ++surface)
            gmsh.append_triangles(surface, all);
          return all;
        });
      if (!numbers)
        return {};
      std::vector<std::vector<Triangle>> meshes;
      for (auto next = numbers->begin(); next != numbers->end();)
        for (Triangle &triangle : meshes.emplace_back(static_cast<std::size_t>(*next++)))
          for (dealii::Point<2> &corner : triangle)
            corner = {*next++, *next++};
      return meshes;
    }

    /// Whether the triangles have the polygon's area, and none of them is flat.
    bool
    fills(const std::vector<Triangle> &triangles, const double area)
    {
      double sum = 0;
      for (const auto &[a, b, c] : triangles)
      {
        const double twice = std::abs((b - a) * cross_product_2d(c - a));
        if (!(twice > 1e-10 * ((b - a).norm_square() + (c - a).norm_square())))
          return false;
        sum += twice / 2;
      }
      return std::abs(sum - area) < 1e-6 * area;
    }

    using Triangulation = std::vector<std::pair<std::size_t, Triangle>>;

    Triangulation
    triangulate_anew(const std::vector<PolygonPart> &polygons)
    {
      const Outlines outlines(polygons);
      for (const int algorithm : algorithms)
      {
        const auto meshes = run_gmsh(outlines, algorithm);
        std::vector<std::pair<std::size_t, Triangle>> triangles;
        std::size_t p = 0;
        for (; meshes && p < polygons.size() && fills((*meshes)[p], outlines.area_of(p)); ++p)
          for (const Triangle &triangle : (*meshes)[p])
            triangles.emplace_back(p, triangle);
        if (p == polygons.size())
          return triangles;
      }
      throw InputError(fmt::format("Gmsh found no mesh for the polygon. Where it is narrowest, {}. "
                                   "Widen or remove the sliver there.",
                                   outlines.narrowest_place()));
    }
  } // namespace

  std::vector<std::pair<std::size_t, Triangle>>
  triangulate(const std::vector<PolygonPart> &polygons)
  {
    // A sweep reads the same polygons in every model, and Gmsh takes longer than a small frame.
    constexpr std::size_t most_kept = 32;
    thread_local std::deque<std::pair<std::vector<PolygonPart>, Triangulation>> recent;
    for (const auto &[earlier, triangles] : recent)
      if (std::ranges::equal(earlier, polygons, {}, &PolygonPart::rings, &PolygonPart::rings))
        return triangles;
    recent.emplace_front(polygons, triangulate_anew(polygons));
    recent.resize(std::min(recent.size(), most_kept));
    return recent.front().second;
  }
} // namespace Tenon::internal
