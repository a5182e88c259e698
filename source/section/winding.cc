#include "section/winding.h"

#include <boost/pending/disjoint_sets.hpp>

namespace Tenon::internal
{
  Winding::Winding(const SectionMesh &mesh)
  {
    // Group the free sides into closed loops, cut each into segments, and sum twice the area that
    // it encloses.
    boost::disjoint_sets_with_storage<> loops(mesh.node_positions.size());
    const auto node_of = [&](const SectionMesh::Side &side, const bool last)
    {
      const std::vector<unsigned int> points = mesh.patches[side.patch].side(side.number);
      return mesh.patch_nodes[side.patch][last ? points.back() : points.front()];
    };
    for (const SectionMesh::Side &side : mesh.outline)
      loops.union_set(node_of(side, false), node_of(side, true));

    std::map<std::size_t, std::pair<double, std::vector<Segment>>> areas_and_segments;
    const unsigned int n = mesh.outline.size() > 64 ? 2 : 32;
    for (const SectionMesh::Side &side : mesh.outline)
    {
      auto &[area, loop] = areas_and_segments[loops.find_set(node_of(side, false))];
      const double sense = side.number == 0 || side.number == 3 ? -1 : 1;
      for (unsigned int i = 0; i < n; ++i)
      {
        Segment &segment = loop.emplace_back();
        for (unsigned int end = 0; end < 2; ++end)
        {
          const NurbsPatch::Values at = mesh.patches[side.patch].evaluate_on_side(
            side.number, std::clamp(1. * (i + end) / n, 1e-9, 1 - 1e-9));
          const dealii::Tensor<1, 2> tangent = transpose(at.jacobian)[1 - side.number / 2];
          segment.ends[end] = at.position;
          segment.tangents[end] = sense * tangent / tangent.norm();
        }
        area += sense * (segment.ends[0] * cross_product_2d(segment.ends[1] - segment.ends[0]));
      }
    }

    // The outer outline has the largest area, since holes run clockwise and have negative ones.
    segments = std::ranges::max_element(areas_and_segments, {},
                                        [](const auto &loop) { return loop.second.first; })
                 ->second.second;
  }

  dealii::Tensor<1, 2>
  Winding::direction_at(const dealii::Point<2> &point) const
  {
    // A point on the mitre of a corner is equally near to two walls. It takes the mean of their
    // directions, so that a symmetric section stays symmetric.
    double nearest = std::numeric_limits<double>::infinity();
    dealii::Tensor<1, 2> direction;
    for (const auto &[ends, tangents] : segments)
    {
      const dealii::Tensor<1, 2> chord = ends[1] - ends[0];
      const double along = std::clamp((point - ends[0]) * chord / chord.norm_square(), 0., 1.);
      const double distance = (point - ends[0] - along * chord).norm_square();
      const dealii::Tensor<1, 2> tangent = (1 - along) * tangents[0] + along * tangents[1];
      if (distance < (1 - 1e-7) * nearest)
      {
        nearest = distance;
        direction = tangent;
      }
      else if (distance < (1 + 1e-7) * nearest &&
               std::abs(direction * tangent) < 0.9 * direction.norm())
        direction += tangent;
    }
    return direction / direction.norm();
  }
} // namespace Tenon::internal
