#include "section/shapes/cut_curves.h"

#include <fmt/format.h>

#include <map>
#include <set>

namespace Tenon::internal
{
  namespace
  {
    /// The outlines of the elements of first order in one physical group.
    class GroupOutline
    {
    public:
      explicit GroupOutline(const GmshFile &mesh)
        : mesh(mesh)
      {
      }

      void
      add(std::vector<unsigned int> corners)
      {
        if (cross(at(corners[1]) - at(corners[0]), at(corners[2]) - at(corners[0])) < 0)
          std::ranges::reverse(corners);
        for (std::size_t i = 0; i < corners.size(); ++i)
          if (const unsigned int next = corners[(i + 1) % corners.size()];
              edges.erase({next, corners[i]}) == 0)
            edges.emplace(corners[i], next);
      }

      /// The shares by which the area and the polar moment differ from those within the curves.
      std::array<double, 2>
      errors() const
      {
        if (edges.empty())
          return {};

        // The edges run with the material on their left.
        const dealii::Point<2> origin = at(edges.begin()->first);
        double area = 0;
        double polar = 0;
        dealii::Tensor<1, 2> first_moment;
        for (const auto &[from, to] : edges)
        {
          const dealii::Tensor<1, 2> a = at(from) - origin;
          const dealii::Tensor<1, 2> b = at(to) - origin;
          area += cross(a, b) / 2;
          first_moment += cross(a, b) / 6 * (a + b);
          polar += cross(a, b) / 12 * (a * a + a * b + b * b);
        }
        const dealii::Point<2> centroid = origin + first_moment / area;
        polar -= first_moment.norm_square() / area;

        // A chord of the length l cuts k l^3 / 12 off a curve of the curvature k.
        const std::map<unsigned int, double> known = curvatures();
        double lost_area = 0;
        double lost_polar = 0;
        for (const auto &[from, to] : edges)
          if (known.contains(from) || known.contains(to))
          {
            const bool has_both = known.contains(from) && known.contains(to);
            const double curvature = has_both ? (known.at(from) + known.at(to)) / 2 :
                                                known.at(known.contains(from) ? from : to);
            const double segment = curvature * std::pow(at(from).distance(at(to)), 3) / 12;
            lost_area += segment;
            lost_polar += segment * centroid.distance_square((at(from) + at(to)) / 2);
          }
        return {-lost_area / (area + lost_area), -lost_polar / (polar + lost_polar)};
      }

    private:
      dealii::Point<2>
      at(const unsigned int node) const
      {
        return {mesh.nodes[node][0], mesh.nodes[node][1]};
      }

      static double
      cross(const dealii::Tensor<1, 2> &a, const dealii::Tensor<1, 2> &b)
      {
        return a[0] * b[1] - a[1] * b[0];
      }

      /**
       * The curvature at each node that lies within a curve. Such a node is no point of the
       * drawing, and the outline bends there as it does at both neighbours. The nodes within a
       * polygon's sides do not bend at all.
       */
      std::map<unsigned int, double>
      curvatures() const
      {
        // Where elements overlap, the outline may not go on, and a node is then its own neighbour.
        std::map<unsigned int, std::array<unsigned int, 2>> neighbours;
        for (const auto &[from, to] : edges)
        {
          neighbours.try_emplace(to, std::array{to, to}).first->second[0] = from;
          neighbours.try_emplace(from, std::array{from, from}).first->second[1] = to;
        }
        const auto turn_at = [&](const unsigned int node)
        {
          const dealii::Tensor<1, 2> in = at(node) - at(neighbours.at(node)[0]);
          const dealii::Tensor<1, 2> out = at(neighbours.at(node)[1]) - at(node);
          return std::atan2(cross(in, out), in * out);
        };

        // Where the file does not tell the drawn points, an octagon is taken to be meant.
        constexpr double round_off = 1e-3;
        const double sharpest = mesh.drawn_points.empty() ? 0.75 : 1.6;
        const std::set<unsigned int> drawn(mesh.drawn_points.begin(), mesh.drawn_points.end());
        std::map<unsigned int, double> found;
        for (const auto &[node, around] : neighbours)
        {
          const double turn = turn_at(node);
          const auto bends_alike = [&](const unsigned int other)
          { return drawn.contains(other) || turn_at(other) / turn > 0.1; };
          if (std::abs(turn) > round_off && std::abs(turn) < sharpest && !drawn.contains(node) &&
              std::ranges::all_of(around, bends_alike))
            found[node] =
              2 * turn / (at(node).distance(at(around[0])) + at(node).distance(at(around[1])));
        }
        return found;
      }

      const GmshFile &mesh;
      std::set<std::pair<unsigned int, unsigned int>> edges;
    };
  } // namespace

  std::string
  warning_of_cut_curves(const GmshFile &mesh)
  {
    std::map<std::string, GroupOutline> outlines;
    for (const GmshFile::Element &element : mesh.elements)
      if (element.dimension == 2 && element.nodes.size() <= 4)
        outlines.try_emplace(element.group, mesh).first->second.add(element.nodes);

    double worst = 0.01;
    std::string warning;
    for (const auto &[group, outline] : outlines)
      if (const auto [area, polar] = outline.errors();
          std::max(std::abs(area), std::abs(polar)) > worst)
      {
        worst = std::max(std::abs(area), std::abs(polar));
        warning = fmt::format(
          "the straight edges of its mesh seem to stand for curves. That changes the area{} by "
          "{:+.1f} %, and the polar moment by {:+.1f} %. Mesh it in second order, as by "
          "\"gmsh -2 -order 2\".",
          outlines.size() > 1 ? fmt::format(" of \"{}\"", group) : "", 100 * area, 100 * polar);
      }
    return warning;
  }
} // namespace Tenon::internal
