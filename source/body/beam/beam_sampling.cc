#include "body/beam/beam_slice.h"
#include "body/beam/section_points.h"
#include "body/beam/split_element.h"

#include <boost/container/small_vector.hpp>

#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// A number for each function on an element. No usual degree needs an allocation.
    using ElementWeights = boost::container::small_vector<double, 16>;

    /// Interpolates a table with a row per node, at one arc length after another.
    class RowInterpolation
    {
    public:
      RowInterpolation(const SplineBasis &basis, const RowMajorMatrix &values)
        : basis(basis)
        , values(values)
        , p(basis.degree())
        , breakpoints(basis.breakpoints())
        , binomials(p + 1, 1.)
        , bernstein(p + 1)
      {
        for (unsigned int k = 1; k < p; ++k)
          binomials[k] = binomials[k - 1] * (p + 1 - k) / k;
      }

      /// Move to the arc length @p s.
      void
      go_to(const double s)
      {
        const bool is_single = breakpoints.size() == 2;
        const unsigned int element = is_single ? 0 : basis.element_at(s);
        const double t =
          (s - breakpoints[element]) / (breakpoints[element + 1] - breakpoints[element]);
        double power = 1;
        for (unsigned int k = 0; k <= p; ++k, power *= t)
          bernstein[k] = binomials[k] * power;
        power = 1;
        for (unsigned int k = p + 1; k-- > 0; power *= 1 - t)
          bernstein[k] *= power;

        // On a single element, the splines are Bernstein's polynomials themselves.
        if (is_single)
          return;
        first_node = basis.first_function_on(element);
        splines.resize(p + 1);
        const double *shares = basis.extraction_operator(element).data();
        for (unsigned int i = 0; i <= p; ++i, shares += p + 1)
          splines[i] = std::inner_product(bernstein.begin(), bernstein.end(), shares, 0.);
      }

      /// The vectors of @p n modes from @p first on, as columns.
      template <int n>
      Eigen::Matrix<double, 3, n>
      modes(const Index first) const
      {
        using Modes = Eigen::Matrix<double, 3, n>;
        const double *shape = splines.empty() ? bernstein.data() : splines.data();
        const double *node = &values(first_node, 3 * first);
        Modes sum = Modes::Zero();
        for (unsigned int i = 0; i <= p; ++i)
          sum += shape[i] * Modes::Map(node + i * values.cols());
        return sum;
      }

    private:
      const SplineBasis &basis;
      const RowMajorMatrix &values;
      unsigned int p;
      const std::vector<double> &breakpoints;
      ElementWeights binomials;
      ElementWeights bernstein;
      ElementWeights splines;
      unsigned int first_node = 0;
    };

    const BeamCell &
    cell_holding(const std::vector<BeamCell> &cells, const double s)
    {
      return *std::ranges::lower_bound(cells.begin(), cells.end() - 1, s, {}, &BeamCell::end);
    }

    /// The weights by which the resultants give the bimoment. The resultant of the strain
    /// y_0' . y_a' integrates the axial stress times pi_a, so its weight is the share of that mode
    /// in the warping function.
    const VectorXd &
    bimoment_weights(const std::shared_ptr<const SectionLaws> &laws, const Section &section)
    {
      // This takes a pass over the section's nodes, and all beams of the section ask at every step.
      thread_local std::map<std::weak_ptr<const SectionLaws>, VectorXd, std::owner_less<>> known;
      if (const auto found = known.find(laws); found != known.end())
        return found->second;
      std::erase_if(known, [](const auto &entry) { return entry.first.expired(); });

      const BeamStrains &strains = laws->strains.beam_strains;
      const VectorXd shares = (laws->strains.weighted_modes().transpose() *
                               as_vector(section.properties().warping_function))
                                .cwiseQuotient(laws->mode_products.diagonal());
      VectorXd weights = VectorXd::Zero(strains.size());
      for (Index a = 3; a < strains.n_modes; ++a)
        weights[strains.between(strains.derivative(0), strains.derivative(a))] = shares[a];
      return known[laws] = weights;
    }
  } // namespace

  MatrixXd
  Beam::strains_at(const std::vector<double> &arc_lengths, const DofValues &displacement) const
  {
    const RowMajorMatrix values = nodal_values(displacement);

    // On each element the projected strains are polynomials of at most degree p, so Lagrange's
    // formula gives them from their values at its p + 1 points.
    MatrixXd result = MatrixXd::Zero(strains.size(), length_of(arc_lengths));
    const Index n = basis.degree() + 1;
    const BeamCell *last_cell = nullptr;
    MatrixXd projected;
    ElementWeights scales(n);
    for (Index i = 0; i < result.cols(); ++i)
    {
      const BeamCell &cell = cell_holding(cells, arc_lengths[i]);
      const double *points = cell.unit->points.data();
      const auto product_without = [&](const Index q, const double x)
      {
        double product = 1;
        for (Index r = 0; r < n; ++r)
          product *= r == q ? 1 : x - points[r];
        return product;
      };
      if (std::exchange(last_cell, &cell) != &cell)
      {
        BeamKernel &kernel = kernel_on(cell, &values(cell.first_node, 0));
        kernel.project(projected = kernel.point_strains);
        remove_plastic_strains(cell, displacement, projected);
        for (Index q = 0; q < n; ++q)
          scales[q] = 1 / product_without(q, points[q]);
      }

      // The elements of a cell are equal. Where two meet, the later one counts.
      const double fraction = (arc_lengths[i] - cell.start) / cell.length();
      const Index element = std::clamp<Index>(static_cast<Index>(fraction * cell.n_elements + 1e-9),
                                              0, cell.n_elements - 1);
      const double x = fraction - static_cast<double>(element) / cell.n_elements;
      for (Index q = 0; q < n; ++q)
        result.col(i) += scales[q] * product_without(q, x) * projected.col(element * n + q);
    }
    add_missed_strains(arc_lengths, displacement, result);
    return result;
  }

  void
  Beam::add_missed_strains(const std::vector<double> &arc_lengths,
                           const DofValues &displacement,
                           MatrixXd &table) const
  {
    // A joint that is nearer than this share to an end of its element counts as being there.
    constexpr double least_fraction = 1e-6;
    for (const auto &[s, force, moment] : displacement.sliding_loads)
    {
      const BeamCell &cell = cell_holding(cells, s);
      const double fraction = (s - cell.start) / cell.length();
      std::vector<Index> columns;
      std::vector<double> places;
      for (Index i = 0; i < table.cols(); ++i)
        if (&cell_holding(cells, arc_lengths[i]) == &cell)
        {
          columns.push_back(i);
          places.push_back((arc_lengths[i] - cell.start) / cell.length());
        }
      if (sliding_geometry && !places.empty() && std::abs(fraction - 0.5) < 0.5 - least_fraction)
        table(Eigen::all, columns) +=
          SplitElement(*sliding_geometry, sections, cell.start, cell.end)
            .strains(fraction, (SectionVector() << to_eigen(force), to_eigen(moment)).finished(),
                     places);
    }
  }

  VectorXd
  Beam::stressing_strains(const SectionLaw &law, const VectorXd &e) const
  {
    VectorXd elastic = law.elastic_strains(e);

    // Take out the in-plane shear that a partial clamp causes under a torque. Its stress comes from
    // the link's equations and depends on the mesh, and a real member does not have it.
    if (const VectorXd &shear = laws->link_shear;
        shear.size() > 0 && formulation != Formulation::classical)
    {
      const VectorXd resultants = law.tangent_at_rest * shear;
      elastic -= resultants.dot(e) / resultants.dot(shear) * shear;
    }
    return elastic;
  }

  std::vector<Beam::Slice>
  Beam::slices_at(const std::vector<double> &arc_lengths,
                  const DofValues &displacement,
                  const bool with_parameters) const
  {
    const RowMajorMatrix values = with_parameters ? nodal_values(displacement) : RowMajorMatrix();
    const MatrixXd all_strains = strains_at(arc_lengths, displacement);
    std::vector<Slice> slices(arc_lengths.size());
    for (Index i = 0; i < all_strains.cols(); ++i)
    {
      const double s = arc_lengths[i];
      Slice &slice = slices[i];
      slice.beam_strains = all_strains.col(i);

      // The law of the nearest Gauss point saves a section problem where the curvature varies.
      const BeamCell &cell = cell_holding(cells, s);
      Index nearest = 0;
      (cell.unit->points.array() - (s - cell.start) / cell.length()).abs().minCoeff(&nearest);
      slice.law = &law_at(cell, nearest);
      if (sections.is_tapered())
        slice.law = &sections.law_at(s, axis.curvature(s));
      if (sections.is_strained_by(displacement.heating))
      {
        slice.free = sections.free_state(*slice.law, s, std::midpoint(cell.start, cell.end),
                                         displacement.heating, displacement.constant_factor);
        slice.beam_strains -= slice.free.strains;
      }
      slice.elastic_strains = stressing_strains(*slice.law, slice.beam_strains);
      if (!with_parameters)
        continue;
      slice.enhanced_parameters = slice.law->enhanced_parameters(slice.elastic_strains);
      slice.position = modes_at(s, at_rest);
      slice.displacement = modes_at(s, values);
    }
    return slices;
  }

  Beam::Slice
  Beam::slice_at(const double s, const DofValues &displacement) const
  {
    return slices_at({s}, displacement)[0];
  }

  Eigen::Matrix3Xd
  Beam::modes_at(const double s, const RowMajorMatrix &values) const
  {
    Eigen::Matrix3Xd modes(3, strains.n_modes);
    RowInterpolation row(basis, values);
    row.go_to(s);
    for (Index a = 0; a < modes.cols(); ++a)
      modes.col(a) = row.modes<1>(a);
    return modes;
  }

  SectionPoints &
  Beam::points_at(const double s, SectionPoints &points) const
  {
    return sections.is_tapered() ? points.on(sections.section_at(s).mesh) : points;
  }

  RowMajorMatrix
  Beam::nodal_values(const DofValues &displacement) const
  {
    RowMajorMatrix values(at_rest.rows(), at_rest.cols());
    for (Index dof = 0; dof < values.size(); ++dof)
      values(dof) = displacement(dof);
    return values;
  }

  std::vector<std::optional<MaterialPoint>>
  Beam::sample_section(const double s,
                       const std::vector<SectionMesh::Place> &places,
                       const DofValues &displacement) const
  {
    SectionPoints points(*laws->strains.mesh, places);
    const std::vector<MaterialPoint> sampled = sample({s}, points, displacement);
    return {sampled.begin(), sampled.end()};
  }

  std::vector<MaterialPoint>
  Beam::sample(const std::vector<double> &arc_lengths,
               SectionPoints &points,
               const DofValues &displacement) const
  {
    // Where several sections share one linear law, a table from the beam strains to the Green
    // strains saves the work of finding the enhanced parameters.
    const bool has_table =
      arc_lengths.size() > 1 && point_laws.size() == 1 && point_laws[0]->n_stored_values() == 0;
    const std::vector<Slice> slices = slices_at(arc_lengths, displacement, !has_table);
    const RowMajorMatrix values = nodal_values(displacement);
    std::vector<MaterialPoint> sampled;
    sampled.reserve(slices.size() * points.cells.size());
    VectorXd green(6 * length_of(points.cells));
    const bool has_outline = !laws->given;
    for (std::size_t k = 0; k < slices.size(); ++k)
    {
      const Slice &slice = slices[k];
      SectionPoints &own = points_at(arc_lengths[k], points);
      const MatrixXd &modes = own.modes(sections.laws_at(arc_lengths[k]));
      if (has_table)
        green.noalias() = own.strain_table(sections.typical, *slice.law) * slice.elastic_strains;
      else
        for (Index i = 0; i < modes.cols(); ++i)
          green.segment<6>(6 * i) = slice.strains_at(own.cells[i]);
      const Eigen::Matrix3Xd positions = modes_at(arc_lengths[k], at_rest).lazyProduct(modes);
      const Eigen::Matrix3Xd motions = modes_at(arc_lengths[k], values).lazyProduct(modes);

      const VectorXd &e =
        formulation == Formulation::classical ? slice.elastic_strains : slice.beam_strains;
      const double area_change = Voigt::area_change(
        e[strains.between(0, 0)], e[strains.between(1, 1)], e[strains.between(0, 1)]);
      for (Index i = 0; i < modes.cols(); ++i)
      {
        const SectionMesh::Cell &point = own.cells[i];
        const auto strain = Voigt::strain_tensor(green.segment<6>(6 * i));
        sampled.push_back({to_tensor(positions.col(i)), to_tensor(motions.col(i)), strain,
                           point.respond(point.points[0], strain).stress, area_change});
        if (!slice.free.responses.empty())
        {
          const auto [thermal_strain, thermal_stress] = slice.free.at(point, 0);
          sampled.back().green_strain += thermal_strain;
          sampled.back().stress += thermal_stress;
          sampled.back().area_change += thermal_strain[0][0] + thermal_strain[1][1];
        }
        if (!has_outline)
          sampled.back().green_strain = sampled.back().stress *=
            std::numeric_limits<double>::quiet_NaN();
      }
    }
    if (has_inelastic_state())
      add_inelastic_state(arc_lengths, points, displacement, sampled);
    return sampled;
  }

  Eigen::Matrix3Xd
  Beam::displacements(const std::vector<double> &arc_lengths,
                      SectionPoints &points,
                      const DofValues &displacement) const
  {
    const RowMajorMatrix values = nodal_values(displacement);
    const Index n = length_of(points.cells);
    Eigen::Matrix3Xd motions(3, length_of(arc_lengths) * n);
    for (Index k = 0; k < length_of(arc_lengths); ++k)
    {
      const double s = arc_lengths[k];
      motions.middleCols(k * n, n) =
        modes_at(s, values).lazyProduct(points_at(s, points).modes(sections.laws_at(s)));
    }
    return motions;
  }

  double
  Beam::turning(const DofValues &displacement) const
  {
    const RowMajorMatrix present = at_rest + nodal_values(displacement);
    double angle = 0;
    for (Index node = 1; node < present.rows(); ++node)
      angle += std::max((present.block<1, 3>(node, 3) - present.block<1, 3>(node - 1, 3)).norm(),
                        (present.block<1, 3>(node, 6) - present.block<1, 3>(node - 1, 6)).norm());
    return angle;
  }

  Eigen::Matrix3Xd
  Beam::section_node_displacements(const double s, const DofValues &displacement) const
  {
    const Slice slice = slice_at(s, displacement);
    const Eigen::Matrix3Xd current = slice.position + slice.displacement;
    const Eigen::Vector3d normal = current.col(1).cross(current.col(2)).normalized();
    return slice.displacement * laws->strains.nodal_modes().transpose() +
           (Eigen::Matrix3d() << current.middleCols<2>(1), normal).finished() *
             laws->strains.nodal_displacements(slice.enhanced_parameters);
  }

  std::function<VectorXd(const SectionMesh::Cell &)>
  Beam::section_strains(const double s, const DofValues &displacement) const
  {
    return [slice = slice_at(s, displacement)](const SectionMesh::Cell &cell)
    { return slice.strains_at(cell); };
  }

  std::vector<SectionIntegrals>
  Beam::integrate_displacements(const std::vector<double> &arc_lengths,
                                const DofValues &displacement) const
  {
    const RowMajorMatrix values = nodal_values(displacement);
    MatrixXd products = laws->mode_products;
    std::vector<SectionIntegrals> integrals(arc_lengths.size());
    RowInterpolation row(basis, values);

    for (std::size_t i = 0; i < integrals.size(); ++i)
    {
      row.go_to(arc_lengths[i]);
      if (sections.is_tapered())
        products = sections.mode_products(arc_lengths[i]);
      Eigen::Matrix3d moments = row.modes<3>(0) * products.topLeftCorner<3, 3>();
      for (Index b = 3; b < strains.n_modes; ++b)
        moments += row.modes<1>(b) * products.block<1, 3>(b, 0);
      for (Index a = 0; a < 3; ++a)
        integrals[i].displacement[a] = to_tensor(moments.col(a));
    }
    return integrals;
  }

  std::vector<SectionIntegrals>
  Beam::integrate_sections(const std::vector<double> &arc_lengths,
                           const DofValues &displacement) const
  {
    std::vector<SectionIntegrals> integrals = integrate_displacements(arc_lengths, displacement);
    if (strains.n_modes == 3)
      return integrals;

    const auto weights_at = [&](const double s) -> const VectorXd &
    { return bimoment_weights(sections.laws_at(s), sections.section_at(s)); };
    if (point_laws.size() == 1 && first_law().n_stored_values() == 0 &&
        !sections.is_strained_by(displacement.heating))
    {
      const VectorXd on_strains =
        first_law().tangent_at_rest.transpose().lazyProduct(weights_at(0));
      const MatrixXd e = strains_at(arc_lengths, displacement);
      for (Index i = 0; i < e.cols(); ++i)
        integrals[i].bimoment = on_strains.dot(e.col(i)) + 0.;
      return integrals;
    }
    const std::vector<Slice> slices = slices_at(arc_lengths, displacement, false);
    for (std::size_t i = 0; i < integrals.size(); ++i)
    {
      std::vector<double> stored(slices[i].law->n_stored_values());
      integrals[i].bimoment +=
        weights_at(arc_lengths[i])
          .dot(slices[i].law->respond(slices[i].beam_strains, stored).resultants);
    }
    return integrals;
  }

  std::vector<double>
  Beam::patch_arc_lengths() const
  {
    constexpr unsigned int fewest_intervals = 24;
    const unsigned int per_patch = full_subdivisions(*laws->strains.mesh);
    const unsigned int wanted = std::max(basis.degree() * basis.n_elements(), fewest_intervals);
    const unsigned int n = (wanted + per_patch - 1) / per_patch * per_patch;
    std::vector<double> arc_lengths;
    for (unsigned int i = 0; i <= n; ++i)
      arc_lengths.push_back(axis.length() * i / n);
    return arc_lengths;
  }

  std::vector<BodyPatch>
  Beam::build_patches(const DofValues &displacement) const
  {
    // Each BodyPatch is a cube of points that covers a patch of the section and a stretch of the
    // axis. Where the section has many patches, only the member's ends and the patches on the
    // outline are drawn.
    const SectionMesh &mesh = *laws->strains.mesh;
    const unsigned int n = full_subdivisions(mesh);
    std::vector<bool> is_visible(mesh.patches.size(), n > 1);
    for (const SectionMesh::Side &side : mesh.outline)
      is_visible[side.patch] = true;

    SectionPoints points(mesh, mesh.lattice_on_patches(n));
    const std::vector<double> arc_lengths = patch_arc_lengths();
    const std::vector<MaterialPoint> sampled = sample(arc_lengths, points, displacement);
    const unsigned int n_stretches = (arc_lengths.size() - 1) / n;
    const std::size_t points_per_patch = points.cells.size() / mesh.patches.size();
    std::vector<BodyPatch> patches;
    for (unsigned int stretch = 0; stretch < n_stretches; ++stretch)
      for (std::size_t p = 0; p < mesh.patches.size(); ++p)
        if (is_visible[p] || stretch == 0 || stretch + 1 == n_stretches)
        {
          patches.push_back({n, {}});
          for (unsigned int k = 0; k <= n; ++k)
            std::copy_n(&sampled[(stretch * n + k) * points.cells.size() + p * points_per_patch],
                        points_per_patch, std::back_inserter(patches.back().points));
        }
    return patches;
  }
} // namespace Tenon::internal
