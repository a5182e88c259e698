#include "body/brick/brick.h"
#include "body/peak_finder.h"
#include "section/law/section_law.h"

namespace Tenon::internal
{
  std::vector<double>
  Brick::values_on(const unsigned int cell, const DofValues &displacement) const
  {
    std::vector<double> values;
    std::ranges::transform(cell_dofs(cell), std::back_inserter(values), std::cref(displacement));
    return values;
  }

  MaterialPoint
  Brick::evaluate(const BrickCell &cell,
                  const SectionMesh::Cell &across,
                  const std::size_t point,
                  const double s,
                  const std::vector<double> &cell_values,
                  const Heating &heating) const
  {
    const SectionMesh::Sample &sample = across.points[point];
    const SplineBasis::Values along = basis.evaluate(cell.axial_element, s);
    Eigen::Vector3d displacement = Eigen::Vector3d::Zero();
    BrickKernel::Gradient gradient = BrickKernel::Gradient::Zero();
    const double *next = cell_values.data();
    for (std::size_t j = 0; j < along.values.size(); ++j)
      for (std::size_t i = 0; i < sample.values.size(); ++i, next += 3)
      {
        const auto u = Eigen::Vector3d::Map(next);
        displacement += along.values[j] * sample.values[i] * u;
        gradient += u * Eigen::RowVector3d(along.values[j] * sample.gradients[i][0],
                                           along.values[j] * sample.gradients[i][1],
                                           along.derivatives[j] * sample.values[i]);
      }

    const Station station = station_at(cell.axial_element, s);
    const Voigt::Vector e = Kinematics(station, sample.position, gradient).strain;
    const auto strain = Voigt::strain_tensor(e);
    return {to_tensor(station.modes * Eigen::Vector3d(1, sample.position[0], sample.position[1])),
            to_tensor(displacement), strain,
            respond(cell, across, point, s, strain, heating).stress,
            Voigt::area_change(e[0], e[1], e[3])};
  }

  std::vector<SectionIntegrals>
  Brick::integrate_sections(const std::vector<double> &arc_lengths,
                            const DofValues &displacement) const
  {
    const auto warping = as_vector(whole_section->properties().warping_function);
    std::vector<SectionIntegrals> integrals(arc_lengths.size());
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      const SectionMesh::Cell &across = section->cells[cells[c].section_cell];
      std::vector<double> values;
      for (std::size_t i = 0; i < arc_lengths.size(); ++i)
      {
        if (basis.element_at(arc_lengths[i]) != cells[c].axial_element)
          continue;
        if (values.empty())
          values = values_on(c, displacement);
        for (std::size_t q = 0; q < across.points.size(); ++q)
        {
          const SectionMesh::Sample &sample = across.points[q];
          const MaterialPoint point =
            this->sample(c, across, q, arc_lengths[i], values, displacement);
          for (unsigned int a = 0; a < 3; ++a)
            integrals[i].displacement[a] += across.region->axial_modulus * sample.area *
                                            (a == 0 ? 1 : sample.position[a - 1]) *
                                            point.displacement;
          integrals[i].bimoment +=
            sample.area * point.stress[2][2] * warping(across.nodes).dot(as_vector(sample.values));
        }
      }
    }
    return integrals;
  }

  StressPeak
  Brick::largest_stress(const DofValues &displacement) const
  {
    PeakFinder finder;
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      const SectionMesh::Cell &probes = laws_of(*whole_section)->probes()[cells[c].section_cell];
      const std::vector<double> values = values_on(c, displacement);
      const double *ends = &basis.breakpoints()[cells[c].axial_element];
      for (const double s : {ends[0], std::midpoint(ends[0], ends[1]), ends[1]})
        for (std::size_t q = 0; q < probes.points.size(); ++q)
          finder.add({sample(c, probes, q, s, values, displacement).von_mises(), s,
                      probes.points[q].position});
    }
    return finder.peak();
  }

  std::vector<BodyPatch>
  Brick::build_patches(const DofValues &displacement) const
  {
    const unsigned int n = section->cells.size() > 200 ? 1 : basis.n_elements() < 20 ? 3 : 2;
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
            sample(c, point, 0, std::lerp(ends[0], ends[1], 1. * k / n), values, displacement));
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
        points[i] = sample(found - cells.begin(), section->sample(places[i]), 0, s,
                           values_on(found - cells.begin(), displacement), displacement);
    }
    return points;
  }
} // namespace Tenon::internal
