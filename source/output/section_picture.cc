#include "base/dense.h"
#include "output/markup.h"
#include "output/section_picture.h"

#include <fmt/format.h>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    class SectionPicture
    {
    public:
      explicit SectionPicture(const Section &section)
        : section(section)
        , mesh(*section.mesh)
        , properties(section.properties())
      {
        dealii::Point<2> lower(properties.shear_center - section.origin);
        dealii::Point<2> upper = lower;
        for (const dealii::Point<2> &point : mesh.node_positions)
          for (unsigned int d = 0; d < 2; ++d)
          {
            lower[d] = std::min(lower[d], point[d]);
            upper[d] = std::max(upper[d], point[d]);
          }
        center = (lower + upper) / 2;
        scale = 400 / std::max(upper[0] - lower[0], upper[1] - lower[1]);
      }

      std::string
      svg() const
      {
        const auto warping = as_vector(properties.warping_function);
        const double largest = warping.lpNorm<Eigen::Infinity>();
        return fmt::format(
          R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 480 540" font-family="sans-serif" font-size="13"><rect width="480" height="540" fill="white"/>)"
          R"(<text x="12" y="20" font-size="16">{}</text>{}{}{})"
          R"(<text x="12" y="508">Warping from <tspan fill="#2166ac">&#8722;{:.3g}</tspan> to <tspan fill="#b2182b">+{:.3g}</tspan>. Direction 1 points right, 2 up.</text>)"
          R"(<text x="12" y="528">&#9679; centroid with principal axes, &#9675; shear centre</text></svg>)"
          "\n",
          markup_text(section.name), shading(std::max(largest, 1e-6 * properties.area)), lines(),
          marks(), largest, largest);
      }

    private:
      std::string
      on_page(const dealii::Point<2> &zeta) const
      {
        return fmt::format("{:.1f} {:.1f} ", 240 + scale * (zeta[0] - center[0]),
                           260 - scale * (zeta[1] - center[1]));
      }

      std::vector<SectionMesh::Cell>
      lattice(const unsigned int cell, const unsigned int n) const
      {
        std::vector<SectionMesh::Cell> points;
        for (const SectionMesh::Place &place : mesh.lattice_on_cell(cell, n))
          points.push_back(mesh.sample(place));
        return points;
      }

      unsigned int
      subdivisions_for(const double n_tiles) const
      {
        return std::ceil(std::sqrt(n_tiles / static_cast<double>(mesh.cells.size())));
      }

      /// One path for each of a few shades keeps the file small.
      std::string
      shading(const double largest) const
      {
        constexpr int n_shades = 10;
        const unsigned int n = subdivisions_for(2500);
        std::map<long, std::string> paths;
        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
        {
          const std::vector<SectionMesh::Cell> points = lattice(cell, n);
          for (unsigned int tile = 0; tile < n * n; ++tile)
          {
            std::string outline = "M";
            double mean = 0;
            for (const unsigned int corner : {0U, 1U, n + 2, n + 1})
            {
              const SectionMesh::Cell &point = points[tile + tile / n + corner];
              outline += on_page(point.points[0].position);
              mean += as_vector(properties.warping_function)(point.nodes)
                        .dot(as_vector(point.points[0].values)) /
                      4;
            }
            paths[std::lround(n_shades * mean / largest)] += outline + "Z";
          }
        }

        std::string text;
        for (const auto &[shade, path] : paths)
        {
          const Eigen::Array3d full =
            shade < 0 ? Eigen::Array3d(33, 102, 172) : Eigen::Array3d(178, 24, 43);
          const Eigen::Array3d rgb =
            240 + (full - 240) * static_cast<double>(std::abs(shade)) / n_shades;
          text +=
            fmt::format(R"svg(<path fill="rgb({:.0f})" d="{}"/>)svg", fmt::join(rgb, ","), path);
        }
        return text;
      }

      /// The sides on the outline and between materials.
      std::vector<SectionMesh::Side>
      borders() const
      {
        std::vector<SectionMesh::Side> found = mesh.outline;
        std::map<std::vector<unsigned int>, const SectionMesh::Region *> regions;
        for (unsigned int p = 0; p < mesh.patches.size() && mesh.regions.size() > 1; ++p)
          for (unsigned int side = 0; side < 4; ++side)
          {
            std::vector<unsigned int> nodes = mesh.patches[p].side(side);
            for (unsigned int &node : nodes)
              node = mesh.patch_nodes[p][node];
            std::ranges::sort(nodes);
            const SectionMesh::Region *region =
              mesh.cells[mesh.cell_at({p, mesh.patches[p].parameters_at(0.5, 0.5)})].region;
            if (regions.try_emplace(nodes, region).first->second != region)
              found.push_back({p, side});
          }
        return found;
      }

      std::string
      lines() const
      {
        const unsigned int n = subdivisions_for(400);
        std::string cells;
        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
        {
          const std::vector<SectionMesh::Cell> points = lattice(cell, n);
          cells += "M";
          for (unsigned int i = 0; i < 4 * n; ++i)
          {
            const unsigned int k = i % n;
            const std::array<unsigned int, 4> on_side = {k, k * (n + 1) + n, n * (n + 2) - k,
                                                         (n - k) * (n + 1)};
            cells += on_page(points[on_side[i / n]].points[0].position);
          }
          cells += "Z";
        }

        std::string outline;
        const unsigned int m = mesh.outline.size() > 100 ? 2 : 24;
        for (const auto &[patch, side] : borders())
          for (unsigned int i = 0; i <= m; ++i)
            outline += (i == 0 ? "M" : "") +
                       on_page(mesh.patches[patch].evaluate_on_side(side, 1. * i / m).position);
        return fmt::format(
          R"(<g fill="none" stroke="black"><path stroke-width="0.25" d="{}"/><path d="{}"/></g>)",
          cells, outline);
      }

      std::string
      marks() const
      {
        const dealii::Point<2> centroid(properties.centroid - section.origin);
        std::string axes;
        for (const double angle :
             {properties.principal_angle, properties.principal_angle + std::numbers::pi / 2})
        {
          const dealii::Tensor<1, 2> reach =
            90 / scale * dealii::Point<2>(std::cos(angle), std::sin(angle));
          axes += "M" + on_page(centroid - reach) + on_page(centroid + reach);
        }
        return fmt::format(
          R"svg(<g stroke="black"><path stroke-dasharray="6 3" d="{}"/><circle r="3" transform="translate({})"/><circle r="6" fill="none" transform="translate({})"/></g>)svg",
          axes, on_page(centroid),
          on_page(dealii::Point<2>(properties.shear_center - section.origin)));
      }

      const Section &section;
      const SectionMesh &mesh;
      const SectionProperties &properties;
      dealii::Point<2> center;
      double scale;
    };
  } // namespace

  std::string
  section_picture(const Section &section)
  {
    return SectionPicture(section).svg();
  }

  std::string
  section_picture_file(const Section &section)
  {
    return "sections/" + file_name_for(section.name) + ".svg";
  }
} // namespace Tenon::internal
