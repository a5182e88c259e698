#include "output/sampled_peak.h"
#include "output/section_moduli.h"

#include <numeric>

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

    /// A straight piece of the boundary of a material, which lies to its left.
    struct Edge
    {
      dealii::Point<2> start;
      dealii::Point<2> end;
      double strength;
    };

    std::vector<Edge>
    edges_of_materials(const SectionMesh &mesh)
    {
      const bool has_strengths =
        std::ranges::all_of(mesh.regions, [](const auto &region)
                            { return region->filling.material->yield_stress().has_value(); });
      const unsigned int n_on_curve = mesh.patches.size() > 200 ? 4 : 128;
      std::vector<Edge> edges;
      for (const auto &[p, side] : sides_of_materials(mesh))
      {
        const NurbsPatch &patch = mesh.patches[p];
        const Material &material =
          *mesh.cells[mesh.cell_at({p, patch.parameters_at(0.5, 0.5)})].region->filling.material;
        const auto parameters_at = [&, side = side](const double share)
        {
          const double along = side == 1 || side == 2 ? share : 1 - share;
          return side < 2 ? patch.parameters_at(side % 2, along) :
                            patch.parameters_at(along, side % 2);
        };
        const auto point_at = [&](const double share)
        { return patch.evaluate(parameters_at(share)).position; };
        const dealii::Tensor<1, 2> across = cross_product_2d(point_at(1) - point_at(0));
        const bool is_straight = std::ranges::all_of(
          std::array{0.1, 0.37, 0.5, 0.83},
          [&](const double share) {
            return std::abs((point_at(share) - point_at(0)) * across) < 1e-9 * across.norm_square();
          });
        const unsigned int n = is_straight ? 1 : n_on_curve;
        for (unsigned int i = 0; i < n; ++i)
          edges.push_back({i == 0 ? point_at(0) : edges.back().end, point_at((i + 1.) / n),
                           has_strengths ? material.yield_stress().value_or(1) : 1});
      }
      return edges;
    }

    /// Integrate the strength times (zeta_d - c)^power over the part where zeta_d exceeds c, by
    /// Green's theorem.
    double
    moment_beyond(const std::vector<Edge> &edges,
                  const unsigned int d,
                  const double c,
                  const int power)
    {
      double sum = 0;
      for (const auto &[start, end, strength] : edges)
      {
        const double a = std::max(start[d] - c, 0.);
        const double b = std::max(end[d] - c, 0.);
        if (a + b == 0)
          continue;
        const double share = a > 0 && b > 0 ? 1 : (b - a) / (end[d] - start[d]);
        const double mean = power == 0 ? (a + b) / 2 : (a * a + a * b + b * b) / 6;
        sum += (d == 0 ? 1 : -1) * strength * share * (end[1 - d] - start[1 - d]) * mean;
      }
      return sum;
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

  std::array<double, 2>
  plastic_moduli(const Section &section)
  {
    const std::vector<Edge> edges = edges_of_materials(*section.mesh);
    std::array<double, 2> moduli = {};
    for (unsigned int d = 0; d < 2; ++d)
    {
      const auto [lowest, highest] = std::ranges::minmax(
        section.mesh->node_positions, {}, [d](const dealii::Point<2> &point) { return point[d]; });
      const double force = moment_beyond(edges, d, lowest[d], 0);

      // The neutral axis halves the force. The moment is least there, so a rough place will do.
      std::array<double, 2> bounds = {lowest[d], highest[d]};
      double c = 0;
      for (unsigned int halving = 0; halving < 20; ++halving)
      {
        c = std::midpoint(bounds[0], bounds[1]);
        bounds[2 * moment_beyond(edges, d, c, 0) > force ? 0 : 1] = c;
      }
      const double whole = moment_beyond(edges, d, lowest[d], 1) - (c - lowest[d]) * force;
      moduli[1 - d] =
        (2 * moment_beyond(edges, d, c, 1) - whole) * section.properties().area / force;
    }
    return moduli;
  }
} // namespace Tenon::internal
