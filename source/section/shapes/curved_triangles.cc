#include <tenon/base/exceptions.h>

#include "section/shapes/curved_triangles.h"
#include "section/shapes/mesh_elements.h"
#include "section/shapes/triangulation.h"

#include <fmt/format.h>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// Where on its chord a point lies, as a share of that, or nothing if it lies off it.
    std::optional<double>
    share_on_chord(const Stroke &arc, const dealii::Point<2> &point)
    {
      constexpr double tolerance = 1e-6;
      const dealii::Tensor<1, 2> chord = (arc.end - arc.start) / arc.end.distance_square(arc.start);
      const double share = (point - arc.start) * chord;
      if (std::abs((point - arc.start) * cross_product_2d(chord)) > tolerance ||
          share < -tolerance || share > 1 + tolerance)
        return {};
      return share;
    }

    /// The six nodes of a triangle, with what lies on the chord of an arc moved onto that arc.
    std::vector<dealii::Point<2>>
    bent_nodes(const std::array<dealii::Point<2>, 3> &corners, const std::vector<Stroke> &arcs)
    {
      std::vector<dealii::Point<2>> nodes(corners.begin(), corners.end());
      std::array<std::optional<dealii::Point<2>>, 3> middles;
      for (const Stroke &arc : arcs)
        for (unsigned int i = 0; i < 3; ++i)
          if (const std::optional<double> share = share_on_chord(arc, corners[i]))
          {
            if (std::abs(*share - 0.5) < 0.499)
              nodes[i] = arc.at(*share);
            if (const std::optional<double> next = share_on_chord(arc, corners[(i + 1) % 3]))
              middles[i] = arc.at((*share + *next) / 2);
          }
      for (unsigned int i = 0; i < 3; ++i)
        nodes.push_back(middles[i].value_or((nodes[i] + nodes[(i + 1) % 3]) / 2));
      return nodes;
    }

    /// Whether bending has turned the angle at a corner over. It may become a straight one, where a
    /// triangle has two sides on one arc.
    bool
    is_turned_over(const std::array<dealii::Point<2>, 3> &corners,
                   const std::vector<dealii::Point<2>> &nodes)
    {
      const double area = (corners[1] - corners[0]) * cross_product_2d(corners[2] - corners[0]);
      for (unsigned int i = 0; i < 3; ++i)
      {
        const auto tangent = [&](const unsigned int end, const unsigned int middle)
        { return 4 * (nodes[middle] - nodes[i]) - (nodes[end] - nodes[i]); };
        if (tangent((i + 1) % 3, 3 + i) * cross_product_2d(tangent((i + 2) % 3, 3 + (i + 2) % 3)) /
              area <
            -0.05)
          return true;
      }
      return false;
    }

    std::vector<Shape::Patch>
    fill_within_chords(const std::vector<DrawnPart> &parts, const double largest_angle)
    {
      std::vector<PolygonPart> polygons;
      std::vector<Stroke> arcs;
      for (const DrawnPart &part : parts)
      {
        polygons.push_back({part.name, {}});
        for (const Contour &contour : part.contours)
        {
          std::vector<dealii::Point<2>> &ring = polygons.back().rings.emplace_back();
          for (const Stroke &stroke : split_arcs(contour, largest_angle))
          {
            ring.push_back(stroke.start);
            if (stroke.angle != 0)
              arcs.push_back(stroke);
          }
        }
      }
      std::vector<Shape::Patch> patches;
      for (const auto &[part, corners] : triangulate(polygons))
      {
        const std::vector<dealii::Point<2>> nodes =
          arcs.empty() ? std::vector(corners.begin(), corners.end()) : bent_nodes(corners, arcs);
        if (!arcs.empty() && is_turned_over(corners, nodes))
          throw InputError(fmt::format("the wall at ({:.6g}, {:.6g}) is too thin for its curve.",
                                       corners[0][0], corners[0][1]));
        patches.push_back({parts[part].name, element_patch(nodes)});
      }
      return patches;
    }
  } // namespace

  std::vector<Shape::Patch>
  fill_with_triangles(const std::vector<DrawnPart> &parts)
  {
    const auto has_arcs = [](const DrawnPart &part)
    {
      return std::ranges::any_of(
        part.contours, [](const Contour &contour)
        { return std::ranges::count(contour, 0, &Stroke::angle) < std::ssize(contour); });
    };

    // A parabola over 22.5 degrees misses a circle by 5e-5 of its radius. The chords of a thin wall
    // need less, lest they cross.
    constexpr int most_halvings = 4;
    for (int halvings = 0;; ++halvings)
      try
      {
        return fill_within_chords(parts, std::ldexp(std::numbers::pi / 8, -halvings));
      }
      catch (const InputError &)
      {
        if (halvings == most_halvings || std::ranges::none_of(parts, has_arcs))
          throw;
      }
  }
} // namespace Tenon::internal
