#include "base/dense.h"
#include "output/markup.h"
#include "output/section_picture.h"

#include <fmt/format.h>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// A point of a section with the value of a function there.
    struct ShadedPoint
    {
      dealii::Point<2> position;
      double value;
    };

    /// The corners of the tiles of a patch, with @p n to each side of an element, row by row. The
    /// splines of each direction are evaluated once, which is ten times faster than sampling.
    std::vector<ShadedPoint>
    tile_corners(const SectionMesh &mesh,
                 const unsigned int p,
                 const unsigned int n,
                 const std::vector<double> &nodal)
    {
      const NurbsPatch &patch = mesh.patches[p];
      std::array<std::vector<SplineBasis::Values>, 2> lines;
      for (unsigned int d = 0; d < 2; ++d)
        for (unsigned int i = 0; i <= n * patch.bases[d].n_elements(); ++i)
        {
          const unsigned int element = std::min(i / n, patch.bases[d].n_elements() - 1);
          const double *ends = &patch.bases[d].breakpoints()[element];
          lines[d].push_back(
            patch.bases[d].evaluate(element, std::lerp(ends[0], ends[1], 1. * i / n - element)));
        }

      std::vector<ShadedPoint> corners;
      std::vector<Eigen::Vector4d> row(patch.bases[0].n_functions());
      for (const SplineBasis::Values &v : lines[1])
      {
        std::ranges::fill(row, Eigen::Vector4d::Zero());
        for (std::size_t k = 0; k < v.values.size() * row.size(); ++k)
        {
          const std::size_t i = v.first_function * row.size() + k;
          row[k % row.size()] +=
            v.values[k / row.size()] * patch.weights[i] *
            Eigen::Vector4d(patch.control_points[i][0], patch.control_points[i][1],
                            nodal[mesh.patch_nodes[p][i]], 1);
        }
        for (const SplineBasis::Values &u : lines[0])
        {
          Eigen::Vector4d sum = Eigen::Vector4d::Zero();
          for (std::size_t i = 0; i < u.values.size(); ++i)
            sum += u.values[i] * row[u.first_function + i];
          corners.push_back({{sum[0] / sum[3], sum[1] / sum[3]}, sum[2] / sum[3]});
        }
      }
      return corners;
    }

    /// Puts together the SVG text of one section, layer by layer.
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
        const bool has_outline = section.has_outline();
        const std::string caption =
          has_outline ?
            fmt::format(
              R"(Warping from <tspan fill="#2166ac">&#8722;{0:.3g}</tspan> to <tspan fill="#b2182b">+{0:.3g}</tspan>.)",
              largest) :
            "The outline is not known.";
        return fmt::format(
          R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 480 540" font-family="sans-serif" font-size="13"><rect width="480" height="540" fill="white"/>)"
          R"(<text x="12" y="20" font-size="16">{}</text>{}{})"
          R"(<text x="12" y="508">{} Direction 1 points right, 2 up.</text>)"
          R"(<text x="12" y="528">&#9679; centroid with principal axes, &#9675; shear centre</text></svg>)"
          "\n",
          markup_text(section.name),
          has_outline ? shading(std::max(largest, 1e-6 * properties.area)) + lines() : "", marks(),
          caption);
      }

    private:
      std::string
      on_page(const dealii::Point<2> &zeta) const
      {
        // A picture has ten thousand points, and whole tenths are much faster to print.
        std::string text;
        for (const double x :
             {240 + scale * (zeta[0] - center[0]), 260 - scale * (zeta[1] - center[1])})
        {
          const long tenths = std::abs(std::lrint(10 * x));
          if (x < 0)
            text += '-';
          const fmt::format_int whole(tenths / 10);
          text.append(whole.data(), whole.size());
          for (const char c : {'.', static_cast<char>('0' + tenths % 10), ' '})
            text += c;
        }
        return text;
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
        for (unsigned int p = 0; p < mesh.patches.size(); ++p)
        {
          const std::vector<ShadedPoint> points =
            tile_corners(mesh, p, n, properties.warping_function);
          std::vector<std::string> texts;
          texts.reserve(points.size());
          for (const ShadedPoint &point : points)
            texts.push_back(on_page(point.position));
          const std::size_t width = n * mesh.patches[p].bases[0].n_elements() + 1;
          for (std::size_t i = 0; i + width < points.size(); ++i)
            if (i % width != width - 1)
            {
              const std::array<std::size_t, 4> corners = {i, i + 1, i + width + 1, i + width};
              double mean = 0;
              for (const std::size_t corner : corners)
                mean += points[corner].value / 4;
              std::string &path = paths[std::lround(n_shades * mean / largest)] += 'M';
              for (const std::size_t corner : corners)
                path += texts[corner];
              path += 'Z';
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

      /// Draws the sides that lie on the outline or between two materials.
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
        for (unsigned int p = 0; p < mesh.patches.size(); ++p)
        {
          const std::vector<ShadedPoint> points =
            tile_corners(mesh, p, n, properties.warping_function);
          const std::array<SplineBasis, 2> &bases = mesh.patches[p].bases;
          const unsigned int n_along = bases[0].n_elements();
          const unsigned int width = n * n_along + 1;
          for (unsigned int cell = 0; cell < n_along * bases[1].n_elements(); ++cell)
          {
            const unsigned int first = n * (cell / n_along * width + cell % n_along);
            cells += "M";
            for (unsigned int i = 0; i < 4 * n; ++i)
            {
              const unsigned int k = i % n;
              const std::array<unsigned int, 4> on_side = {k, k * width + n, n * width + n - k,
                                                           (n - k) * width};
              cells += on_page(points[first + on_side[i / n]].position);
            }
            cells += "Z";
          }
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
