#include "section/plastic/section_lattice.h"

#include <deal.II/base/bounding_box.h>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// Each side of an element is cut into strips with two of Gauss's points. So many strips would
    /// span the whole section.
    constexpr double strips_per_section = 32;

    /// The parameters of the points along one side, which all have the same weight.
    std::vector<double>
    points_between(const double start, const double end, const unsigned int n_strips)
    {
      std::vector<double> points;
      for (unsigned int i = 0; i < n_strips; ++i)
        for (const double side : {-1., 1.})
          points.push_back(
            std::lerp(start, end, (i + 0.5 + side * std::numbers::inv_sqrt3 / 2) / n_strips));
      return points;
    }
  } // namespace

  SectionLattice::SectionLattice(const SectionMesh &mesh)
  {
    const dealii::BoundingBox<2> box(mesh.node_positions);
    for (unsigned int p = 0; p < mesh.patches.size(); ++p)
    {
      const NurbsPatch &patch = mesh.patches[p];
      const std::vector<double> &us = patch.bases[0].breakpoints();
      const std::vector<double> &vs = patch.bases[1].breakpoints();
      for (std::size_t element = 0; element < (us.size() - 1) * (vs.size() - 1); ++element)
      {
        const std::array ends = {&us[element % (us.size() - 1)], &vs[element / (us.size() - 1)]};
        const dealii::Point<2> middle(std::midpoint(ends[0][0], ends[0][1]),
                                      std::midpoint(ends[1][0], ends[1][1]));
        std::array<std::vector<double>, 2> parameters;
        double weight = 1;
        for (unsigned int d = 0; d < 2; ++d)
        {
          const dealii::Point<2> half =
            (ends[d][1] - ends[d][0]) / 2 * dealii::Point<2>::unit_vector(d);
          const dealii::Tensor<1, 2> chord =
            patch.evaluate(middle + half).position -
            patch.evaluate(dealii::Point<2>(middle - half)).position;
          const double share =
            std::hypot(chord[0] / box.side_length(0), chord[1] / box.side_length(1));
          parameters[d] = points_between(
            ends[d][0], ends[d][1],
            std::max(patch.bases[d].degree() / 2 + 1,
                     static_cast<unsigned int>(std::ceil(0.999 * strips_per_section * share))));
          weight *= (ends[d][1] - ends[d][0]) / static_cast<double>(parameters[d].size());
        }
        const SectionMesh::Region *region = mesh.cells[mesh.cell_at({p, middle})].region;
        for (const double v : parameters[1])
          for (const double u : parameters[0])
          {
            const NurbsPatch::Values at = patch.evaluate({u, v});
            places.push_back({p, {u, v}});
            positions.push_back(at.position);
            regions.push_back(region);
            areas.push_back(weight * determinant(at.jacobian));
          }
        first_points.push_back(size());
      }
    }
  }

  std::vector<std::vector<Index>>
  SectionLattice::mirror_groups() const
  {
    dealii::Tensor<1, 2> centroid;
    const double area = as_vector(areas).sum();
    for (Index i = 0; i < size(); ++i)
      centroid += areas[i] / area * positions[i];

    const double grain = 1.37e-7 * std::sqrt(area);
    std::map<std::array<long, 2>, std::size_t> numbers;
    std::vector<std::vector<Index>> groups;
    for (Index i = 0; i < size(); ++i)
    {
      const auto rounded = [&](const unsigned int d)
      { return std::lround(std::abs(positions[i][d] - centroid[d]) / grain); };
      const std::size_t number =
        numbers.try_emplace({rounded(0), rounded(1)}, numbers.size()).first->second;
      groups.resize(numbers.size());
      groups[number].push_back(i);
    }
    return groups;
  }
} // namespace Tenon::internal
