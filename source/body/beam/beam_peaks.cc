// The search for the largest stress in a beam.

#include "body/beam/beam_slice.h"
#include "body/beam/probe_tree.h"
#include "body/beam/section_points.h"
#include "body/peak_finder.h"

namespace Tenon::internal
{
  namespace
  {
    /// The stresses from SectionLaws::probe_table() are those of Piola and Kirchhoff. They
    /// differ from the Cauchy stress by about the strain, so they serve only up to this strain.
    constexpr double largest_tabulated_strain = 1e-2;

    /// The ends and the middles of the elements, and more points where elements are long. Strains
    /// jump between cells, so each end of a cell is sampled from within, and so is either side of a
    /// sliding joint.
    std::vector<double>
    probed_arc_lengths(const std::vector<BeamCell> &cells,
                       const double length,
                       const DofValues &displacement)
    {
      constexpr unsigned int fewest_intervals = 16;
      std::vector<double> arc_lengths;
      arc_lengths.reserve(fewest_intervals + 1);
      for (const BeamCell &cell : cells)
      {
        const double per_element = fewest_intervals * cell.length() / length / cell.n_elements;
        const double n = 2 * std::ceil(per_element / 2 * (1 - 1e-9)) * cell.n_elements;
        for (unsigned int i = 0; i <= n; ++i)
          arc_lengths.push_back(std::lerp(cell.start, cell.end, std::max(i / n, 1e-12)));
      }
      for (const SlidingLoad &load : displacement.sliding_loads)
        for (const double side : {-1e-11, 1e-11})
        {
          const double s = std::clamp(load.s + side * length, 0., length);
          arc_lengths.insert(std::ranges::upper_bound(arc_lengths, s), s);
        }
      return arc_lengths;
    }
  } // namespace

  std::unique_ptr<const ProbeTree>
  Beam::probe_tree() const
  {
    const std::shared_ptr<const ProbeTable> table =
      point_laws.size() == 1 && first_law().curvature.norm() == 0 ? laws->probe_table() : nullptr;
    if (!table)
      return nullptr;
    MatrixXd stressing(strains.size(), strains.size());
    for (Index k = 0; k < strains.size(); ++k)
      stressing.col(k) = stressing_strains(first_law(), VectorXd::Unit(strains.size(), k));
    std::vector<ProbeTree::Probe> probes;
    for (std::size_t p = 0; p < table->positions.size(); ++p)
      probes.push_back({table->positions[p], largest_tabulated_strain * table->axial_moduli[p]});
    return std::make_unique<ProbeTree>(table->deviators() * stressing, probes);
  }

  std::optional<StressPeak>
  Beam::peak_in(const ProbeTree &tree, const DofValues &displacement) const
  {
    if (point_laws.size() > 1 || sections.is_strained_by(displacement.heating) ||
        has_inelastic_state())
      return {};
    const std::vector<double> arc_lengths = probed_arc_lengths(cells, axis.length(), displacement);
    return tree.peak(strains_at(arc_lengths, displacement), arc_lengths);
  }

  std::optional<StressPeak>
  Beam::tabulated_peak(const std::vector<double> &arc_lengths,
                       const std::vector<Slice> &slices) const
  {
    if (!axis.is_uniform() || first_law().curvature.norm() != 0)
      return {};

    // One matrix product gives the stress at all probes of the slices that share a section.
    PeakFinder finder;
    const std::size_t n_sharing = sections.is_tapered() ? 1 : slices.size();
    for (std::size_t first = 0; first < slices.size(); first += n_sharing)
    {
      const std::shared_ptr<const ProbeTable> table =
        sections.laws_at(arc_lengths[first])->probe_table();
      if (!table)
        return {};
      MatrixXd elastic(strains.size(), n_sharing);
      for (Index i = 0; i < elastic.cols(); ++i)
        elastic.col(i) = slices[first + i].elastic_strains;
      const MatrixXd squares = table->squares(elastic);
      const double largest = squares.maxCoeff();
      const Index best =
        std::find(squares.data(), squares.data() + squares.size() - 1, largest) - squares.data();
      const double least = std::pow(PeakFinder::equal_share, 2) * largest;
      if (!(std::sqrt(least) <
            largest_tabulated_strain * table->axial_moduli[best % squares.rows()]))
        return {};
      for (Index i = 0; i < squares.size(); ++i)
        if (squares(i) > least)
          finder.add({std::sqrt(squares(i)), arc_lengths[first + i / squares.rows()],
                      table->positions[i % squares.rows()]});
    }
    return finder.peak();
  }

  StressPeak
  Beam::inelastic_peak(const std::vector<double> &arc_lengths, const DofValues &displacement) const
  {
    // The probes lie in the materials that can yield. Any others are searched on a lattice.
    const SectionMesh &mesh = *laws->strains.mesh;
    std::vector<SectionMesh::Place> places = laws->plastic().probe_places();
    if (mesh.regions.size() > 1)
      std::ranges::copy(mesh.lattice_on_patches(full_subdivisions(mesh)),
                        std::back_inserter(places));
    SectionPoints points(mesh, places);
    const std::vector<MaterialPoint> sampled = sample(arc_lengths, points, displacement);
    PeakFinder finder;
    for (std::size_t i = 0; i < sampled.size(); ++i)
    {
      const double s = arc_lengths[i / places.size()];
      finder.add({sampled[i].von_mises(), s,
                  points_at(s, points).cells[i % places.size()].points[0].position});
    }
    return finder.peak();
  }

  StressPeak
  Beam::largest_stress(const DofValues &displacement) const
  {
    const std::vector<double> arc_lengths = probed_arc_lengths(cells, axis.length(), displacement);
    if (has_inelastic_state())
      return inelastic_peak(arc_lengths, displacement);
    std::vector<Slice> slices = slices_at(arc_lengths, displacement, false);
    const auto has_own_stress = [](const Slice &slice)
    {
      return std::ranges::any_of(slice.free.responses,
                                 [](const auto &term) { return term.second->has_stress(); });
    };
    if (std::ranges::none_of(slices, has_own_stress))
      if (const std::optional<StressPeak> peak = tabulated_peak(arc_lengths, slices))
        return *peak;

    PeakFinder finder;

    slices = slices_at(arc_lengths, displacement);
    MatrixXd strain_operator;
    for (std::size_t c = 0; c < laws->strains.mesh->cells.size(); ++c)
      for (std::size_t i = 0; i < slices.size(); ++i)
      {
        const SectionStrains &section = slices[i].law->strains;
        const SectionMesh::Cell &probes = sections.laws_at(arc_lengths[i])->probes()[c];
        if (i == 0 || slices[i].law != slices[i - 1].law)
          section.strain_operator(probes, slices[i].law->curvature, strain_operator);
        const VectorXd point_strains =
          strain_operator *
          section.cell_values(probes, slices[i].elastic_strains, slices[i].enhanced_parameters);
        for (Index q = 0; q < length_of(probes.points); ++q)
        {
          MaterialPoint point{};
          point.green_strain = Voigt::strain_tensor(point_strains.segment<6>(6 * q));
          point.stress = probes.respond(probes.points[q], point.green_strain).stress;
          if (has_own_stress(slices[i]))
            point.stress += slices[i].free.at(probes, q)[1];
          finder.add({point.von_mises(), arc_lengths[i], probes.points[q].position});
        }
      }
    return finder.peak();
  }
} // namespace Tenon::internal
