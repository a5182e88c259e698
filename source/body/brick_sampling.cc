#include "body/brick.h"

namespace Tenon::internal
{
  std::vector<double>
  Brick::values_on(const unsigned int cell, const DofValues &displacement) const
  {
    std::vector<double> values;
    std::ranges::transform(cell_dofs(cell), std::back_inserter(values), displacement);
    return values;
  }

  MaterialPoint
  Brick::evaluate(const BrickCell &cell,
                  const SectionMesh::Cell &point,
                  const double s,
                  const std::vector<double> &cell_values) const
  {
    const SectionMesh::Sample &across = point.points[0];
    const SplineBasis::Values along = basis.evaluate(cell.axial_element, s);
    Eigen::Vector3d displacement = Eigen::Vector3d::Zero();
    BrickKernel::Gradient gradient = BrickKernel::Gradient::Zero();
    const double *next = cell_values.data();
    for (std::size_t j = 0; j < along.values.size(); ++j)
      for (std::size_t i = 0; i < across.values.size(); ++i, next += 3)
      {
        const auto u = Eigen::Vector3d::Map(next);
        displacement += along.values[j] * across.values[i] * u;
        gradient += u * Eigen::RowVector3d(along.values[j] * across.gradients[i][0],
                                           along.values[j] * across.gradients[i][1],
                                           along.derivatives[j] * across.values[i]);
      }

    const Station station = station_at(cell.axial_element, s);
    const Voigt::Vector e = Kinematics(station, across.position, gradient).strain;
    const auto strain = Voigt::strain_tensor(e);
    return {to_tensor(station.modes * Eigen::Vector3d(1, across.position[0], across.position[1])),
            to_tensor(displacement), strain, point.material->respond(strain).stress,
            Voigt::area_change(e[0], e[1], e[3])};
  }

  std::vector<BodyPatch>
  Brick::build_patches(const DofValues &displacement) const
  {
    const unsigned int n = basis.n_elements() < 20 ? 3 : 2;
    std::vector<BodyPatch> patches;
    std::vector<SectionMesh::Cell> lattice;
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      if (c == 0 || cells[c].section_cell != cells[c - 1].section_cell)
      {
        lattice.clear();
        for (const SectionMesh::Place &place : section->lattice_on_cell(cells[c].section_cell, n))
          lattice.push_back(section->sample(place));
      }

      const std::vector<double> values = values_on(c, displacement);
      const double *ends = &basis.breakpoints()[cells[c].axial_element];
      patches.push_back({n, {}});
      for (unsigned int k = 0; k <= n; ++k)
        for (const SectionMesh::Cell &point : lattice)
          patches.back().points.push_back(
            evaluate(cells[c], point, std::lerp(ends[0], ends[1], 1. * k / n), values));
    }
    return patches;
  }

  std::vector<std::optional<MaterialPoint>>
  Brick::sample_section(const double s,
                        const std::vector<SectionMesh::Place> &places,
                        const DofValues &displacement) const
  {
    std::vector<std::optional<MaterialPoint>> points(places.size());
    for (std::size_t i = 0; i < places.size(); ++i)
    {
      const BrickCell cell{section->cell_at(places[i]), basis.element_at(s)};
      if (const auto found = std::ranges::lower_bound(cells, cell.key(), {}, &BrickCell::key);
          found != cells.end() && found->key() == cell.key())
        points[i] = evaluate(cell, section->sample(places[i]), s,
                             values_on(found - cells.begin(), displacement));
    }
    return points;
  }
} // namespace Tenon::internal
