#include "output/elastic_moduli.h"
#include "output/sampled_peak.h"

namespace Tenon::internal
{
  namespace
  {
    /// The largest distances of a side of a patch from @p center, along the directions 1 and 2.
    std::array<double, 2>
    reach_of_side(const NurbsPatch &patch, const unsigned int side, const dealii::Point<2> &center)
    {
      constexpr unsigned int n_intervals = 8;
      const unsigned int along = 1 - side / 2;
      const std::vector<double> &knots = patch.bases[along].breakpoints();
      dealii::Point<2> parameters = patch.parameters_at(side % 2, side % 2);

      // Each knot comes twice, since the side may have a corner there.
      std::vector<double> places;
      std::vector<dealii::Tensor<1, 2>> points;
      for (std::size_t element = 1; element < knots.size(); ++element)
        for (unsigned int i = 0; i <= n_intervals; ++i)
        {
          parameters[along] = std::lerp(knots[element - 1], knots[element], 1. * i / n_intervals);
          places.push_back(parameters[along]);
          points.push_back(patch.evaluate(parameters).position - center);
        }

      std::array<double, 2> reach = {};
      for (unsigned int d = 0; d < 2; ++d)
        reach[d] = sampled_peak<dealii::Tensor<1, 2>>(
                     places, points, [d](const auto &point) { return std::abs(point[d]); })
                     .value;
      return reach;
    }

    /// A stiff material may be stressed most although it lies inside a soft one.
    std::vector<SectionMesh::Side>
    sides_of_materials(const SectionMesh &mesh)
    {
      if (mesh.regions.size() == 1)
        return mesh.outline;
      std::vector<SectionMesh::Side> sides;
      for (unsigned int patch = 0; patch < mesh.patches.size(); ++patch)
        for (unsigned int side = 0; side < 4; ++side)
          sides.push_back({patch, side});
      return sides;
    }
  } // namespace

  std::array<double, 2>
  elastic_moduli(const Section &section)
  {
    const SectionMesh &mesh = *section.mesh;
    const SectionProperties &p = section.properties();
    const dealii::Point<2> centroid(p.centroid - section.origin);

    // These are the largest stresses per curvature, as they vary along the directions 1 and 2.
    std::array<double, 2> stresses = {};
    for (const auto &[patch, side] : sides_of_materials(mesh))
    {
      const SectionMesh::Place middle = {patch, mesh.patches[patch].parameters_at(0.5, 0.5)};
      const double modulus = mesh.cells[mesh.cell_at(middle)].region->axial_modulus;
      const std::array<double, 2> reach = reach_of_side(mesh.patches[patch], side, centroid);
      for (unsigned int d = 0; d < 2; ++d)
        stresses[d] = std::max(stresses[d], modulus * reach[d]);
    }

    // Unlike the second moments, the principal ones are weighted by the axial modulus.
    const auto [larger, smaller] = p.principal_moments;
    const double share = std::pow(std::sin(p.principal_angle), 2);
    return {p.axial_modulus * std::lerp(larger, smaller, share) / stresses[1],
            p.axial_modulus * std::lerp(smaller, larger, share) / stresses[0]};
  }
} // namespace Tenon::internal
