// The mesh and the unknowns of a beam. Its mechanics is in beam_assembly.cc.

#include "body/axial_mesh.h"
#include "body/axial_splines.h"
#include "body/beam/beam.h"
#include "body/beam/yielding_cell.h"
#include "body/cell_mass.h"

#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// The projection couples all elements of a span, so spans are kept short. The cost then stays
    /// linear in the number of elements. Yielding and sliding joints cause kinks anywhere, which
    /// spans of one element keep from spreading.
    Spans
    spans_of(const MemberGeometry &geometry)
    {
      const Spans spans = spans_between_stations(geometry);
      if (geometry.follows_yielding || !geometry.sliding_stations.empty())
        return limit_span_size(spans, 1);
      return geometry.formulation == Formulation::displacement ? spans : limit_span_size(spans, 10);
    }

    /// The number of functions in basis_on(spans, degree).
    unsigned int
    count_nodes(const Spans &spans, const unsigned int degree)
    {
      unsigned int n = 1;
      for (const std::vector<double> &span : spans)
        n += span.size() + degree - 2;
      return n;
    }
  } // namespace

  Beam::Beam(const MemberGeometry &geometry, std::shared_ptr<const SectionLaws> first_laws)
    : axis(geometry.axis)
    , formulation(geometry.formulation)
    , is_stabilized(formulation == Formulation::classical || geometry.is_stabilized)
    , sections(geometry, std::move(first_laws))
    , laws(sections.typical.get())
    , strains(laws->strains.beam_strains)
    , n_reported_nodes(count_nodes(spans_between_stations(geometry), geometry.degree))
    , basis(basis_on(spans_of(geometry), geometry.degree))
    , at_rest(interpolate_at_rest(axis, basis, strains.n_modes))
  {
    if (!geometry.sliding_stations.empty())
      sliding_geometry = std::make_shared<MemberGeometry>(geometry);

    // A cell is a whole span where the projection couples it, and a single element otherwise.
    const Spans spans = spans_of(geometry);
    for (const std::vector<double> &span :
         formulation == Formulation::displacement ? limit_span_size(spans, 1) : spans)
      cells.emplace_back(basis, span, formulation);

    const auto add_law_at = [&](const double s)
    {
      point_laws.push_back(&sections.law_at(s, axis.curvature(s)));
      if (geometry.section->mesh->can_yield())
        stations.push_back(&sections.station_at(s, axis.curvature(s)));
      if (geometry.follows_yielding)
        fibre_laws.push_back(&stations.back()->fibres());
    };
    if (axis.is_uniform() && !sections.is_tapered())
      add_law_at(0);
    else
      for (const BeamCell &cell : cells)
        for (Index q = 0; q < cell.n_points(); ++q)
          add_law_at(cell.arc_length(q));
  }

  Index
  Beam::dofs_per_node() const
  {
    return 3 * strains.n_modes;
  }

  DofIndex
  Beam::n_dofs() const
  {
    return basis.n_functions() * dofs_per_node();
  }

  dealii::IndexSet
  Beam::locally_owned_dofs() const
  {
    return dealii::complete_index_set(n_dofs());
  }

  DofIndex
  Beam::n_reported_dofs() const
  {
    return n_reported_nodes * dofs_per_node();
  }

  std::size_t
  Beam::n_condensed_unknowns() const
  {
    // The count is that of p independent sections per element, as for parameters of degree p - 1
    // along the axis.
    const Index per_section =
      laws->strains.n_parameters() - point_laws[0]->n_redundant_parameters();
    return per_section * basis.degree() * basis.n_elements();
  }

  double
  Beam::dof_scale(const DofIndex dof) const
  {
    AssertIndexRange(dof, n_dofs());
    // The first two directors are unit vectors. An extra director counts as large when it moves the
    // section's points as far as a unit change of those two does.
    const Index mode = dof % dofs_per_node() / 3;
    const auto squares = laws->mode_products.diagonal();
    return mode == 0 ? axis.length() :
           mode < 3  ? 1 :
                       std::sqrt((squares[1] + squares[2]) / squares[mode]);
  }

  unsigned int
  Beam::n_cells() const
  {
    return cells.size();
  }

  std::vector<DofIndex>
  Beam::cell_dofs(const unsigned int cell) const
  {
    AssertIndexRange(cell, cells.size());
    std::vector<DofIndex> dofs(cells[cell].n_nodes() * dofs_per_node());
    std::iota(dofs.begin(), dofs.end(), cells[cell].first_node * dofs_per_node());
    return dofs;
  }

  std::size_t
  Beam::n_cell_variables(const unsigned int cell) const
  {
    AssertIndexRange(cell, cells.size());
    return cells[cell].n_nodes() * strains.size() +
           (follows_yielding() ?
              YieldingCell::n_stored_values(*fibre_laws[0], cells[cell].n_points()) :
              cells[cell].n_points() * point_laws[0]->n_stored_values());
  }

  SectionWeights
  Beam::section_weights(const double s) const
  {
    // The integral of pi_a u is sum_b mode_products(a, b) times the change of y_b, and at a station
    // one node alone gives y_b.
    const Index node = node_at_station(basis, s);
    const MatrixXd products = sections.mode_products(s);
    SectionWeights face;
    for (Index mode = 0; mode < strains.n_modes; ++mode)
    {
      const DofIndex first = node * dofs_per_node() + 3 * mode;
      face.nodes.push_back(
        {{first, first + 1, first + 2}, to_tensor(products.col(mode).head<3>())});
    }
    for (unsigned int a = 0; a < 3; ++a)
    {
      face.moments[a] = face.nodes[a].weights;
      face.nodes[a].coefficients[a] = 1;
    }
    return face;
  }

  std::vector<LoadPoint>
  Beam::load_points(const unsigned int index, const double start, const double end) const
  {
    AssertIndexRange(index, cells.size());
    const BeamCell &cell = cells[index];
    std::vector<LoadPoint> points;
    for (unsigned int e = 0, first = basis.element_at(cell.start); e < cell.n_elements; ++e)
      for (const auto &[s, weight] : load_quadrature(basis, first + e, start, end))
      {
        const std::vector<double> shapes = basis.evaluate(first + e, s).values;
        LoadPoint &point = points.emplace_back(LoadPoint{s, {}});
        for (unsigned int i = 0; i < shapes.size(); ++i)
          for (unsigned int a = 0; a < 3; ++a)
          {
            const Vector3 unit = shapes[i] * dealii::Point<3>::unit_vector(a);
            point.terms.push_back({static_cast<unsigned int>((e + i) * strains.n_modes + a),
                                   weight * unit, dealii::Point<2>(unit[1], unit[2])});
          }
      }
    return points;
  }

  std::vector<Body::LinearFields>
  Beam::linear_fields(const unsigned int index) const
  {
    std::vector<LinearFields> fields;
    unsigned int i = 0;
    for (Index node = 0; node < cells[index].n_nodes(); ++node)
      for (Index mode = 0; mode < strains.n_modes; ++mode, i += 3)
        fields.push_back(
          {{i, i + 1, i + 2},
           mode == 0 ? 1. : 0.,
           to_tensor(at_rest.row(cells[index].first_node + node).segment<3>(3 * mode))});
    return fields;
  }

  std::vector<double>
  Beam::weight(const unsigned int index, const Vector3 &gravity) const
  {
    // The force on mode a of node i integrates N_i rho pi_a g over the volume.
    AssertIndexRange(index, cells.size());
    const BeamCell &cell = cells[index];
    MatrixXd table = MatrixXd::Zero(strains.n_modes, cell.n_nodes());
    for (Index q = 0; q < cell.n_points(); ++q)
      table.middleCols(cell.first_node_at(q), basis.degree() + 1) +=
        cell.length() * cell.unit->weights[q] *
        sections.mass_products(cell.arc_length(q), law_at(cell, q).curvature).col(0) *
        cell.unit->values.col(q).transpose();
    const MatrixXd forces = to_eigen(gravity) * table.reshaped().transpose();
    return {forces.data(), forces.data() + forces.size()};
  }

  dealii::FullMatrix<double>
  Beam::mass(const unsigned int index) const
  {
    // The velocity is sum_a pi_a(zeta) dy_a/dt, from Eq. (A.3) of the paper, so the entry for mode
    // a of node i and mode b of node j integrates N_i N_j rho pi_a pi_b over the volume. The
    // enhanced strains carry no inertia. The cell's own points will not do, since those of a
    // classical beam are Lobatto's, which are not exact for N_i N_j.
    AssertIndexRange(index, cells.size());
    const BeamCell &cell = cells[index];
    const Index m = strains.n_modes;
    MatrixXd products = MatrixXd::Zero(m * cell.n_nodes(), m * cell.n_nodes());
    for (unsigned int e = 0, first = basis.element_at(cell.start); e < cell.n_elements; ++e)
      for (const auto &[s, weight] : load_quadrature(basis, first + e, cell.start, cell.end))
      {
        const std::vector<double> shapes = basis.evaluate(first + e, s).values;
        const MatrixXd per_length = sections.mass_products(s, axis.curvature(s));
        for (Index i = 0; i < length_of(shapes); ++i)
          for (Index j = 0; j <= i; ++j)
            products.block(m * (e + i), m * (e + j), m, m) +=
              weight * shapes[i] * shapes[j] * per_length;
      }
    return mass_of_vectors(products);
  }

  void
  Beam::take_stretching(const double *displacement, const double *motion, double *stretching) const
  {
    using Directors = Eigen::Matrix<double, 3, 2>;
    for (Index first = 0; first < n_dofs() && !laws->can_distort; first += dofs_per_node())
    {
      Directors d =
        Directors::Map(at_rest.data() + first + 3) + Directors::Map(displacement + first + 3);
      d.colwise().normalize();
      const Eigen::Matrix2d gradient = d.transpose() * Directors::Map(motion + first + 3);
      Directors::Map(stretching + first + 3) = d * (gradient + gradient.transpose()) / 2;
      for (Index i = first + 9; i < first + dofs_per_node(); i += 3)
        Eigen::Vector3d::Map(stretching + i) =
          d * (d.transpose() * Eigen::Vector3d::Map(motion + i));
    }
  }
} // namespace Tenon::internal
