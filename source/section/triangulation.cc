#include <tenon/base/exceptions.h>

#include "section/mesh_elements.h"
#include "section/triangulation.h"

#include <gmsh.h>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// Gmsh with a geometry of unit size, since its tolerances are absolute.
    class GmshSession
    {
    public:
      explicit GmshSession(const Outlines &outlines)
        : outlines(outlines)
      {
        gmsh::initialize(0, nullptr, false);
        gmsh::option::setNumber("General.Terminal", 0);
        gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
        gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
        gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-4);
      }

      GmshSession(const GmshSession &) = delete;
      GmshSession &operator=(const GmshSession &) = delete;

      ~GmshSession()
      {
        gmsh::finalize();
      }

      /// The polygons become the surfaces 1, 2, ...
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
        std::vector<double> sizes = outlines.filled_angles();
        for (unsigned int v = 0; v < sizes.size(); ++v)
          sizes[v] =
            (sizes[v] > 1.2 * pi && sizes[v] < 1.999 * pi ? 0.1 : 1.2) * outlines.clearance(v);
        gmsh::model::mesh::setSizeCallback(
          [&](int, int, const double x, const double y, double)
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

      std::vector<NurbsPatch>
      triangles_of(const int surface) const
      {
        constexpr int triangle = 2;
        std::vector<std::size_t> tags;
        std::vector<double> x;
        std::vector<double> parameters;
        gmsh::model::mesh::getNodesByElementType(triangle, tags, x, parameters, surface, false);
        std::vector<NurbsPatch> triangles;
        for (std::size_t i = 0; i < x.size(); i += 9)
          triangles.push_back(element_patch({as_drawn(x[i], x[i + 1]), as_drawn(x[i + 3], x[i + 4]),
                                             as_drawn(x[i + 6], x[i + 7])}));
        return triangles;
      }

    private:
      dealii::Point<2>
      as_drawn(const double x, const double y) const
      {
        return outlines.vertices[0] + outlines.size * dealii::Point<2>(x, y);
      }

      const Outlines &outlines;
    };
  } // namespace

  std::vector<Shape::Patch>
  triangulate(const std::vector<PolygonPart> &polygons)
  {
    const Outlines outlines(polygons);
    const GmshSession gmsh(outlines);
    std::vector<Shape::Patch> patches;
    try
    {
      gmsh.draw();
      gmsh.generate();
      int surface = 0;
      for (const PolygonPart &polygon : polygons)
      {
        const std::vector<NurbsPatch> triangles = gmsh.triangles_of(++surface);
        if (triangles.empty())
          throw InputError("Gmsh found no mesh for the part \"" + polygon.name +
                           "\". Look for a very narrow gap or wedge.");
        for (const NurbsPatch &triangle : triangles)
          patches.push_back({polygon.name, triangle});
      }
    }
    catch (const std::string &message)
    {
      throw InputError("Gmsh cannot mesh the polygon: " + message);
    }
    return patches;
  }
} // namespace Tenon::internal
