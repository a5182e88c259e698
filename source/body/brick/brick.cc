// The mesh and the unknowns of a brick. Its mechanics is in brick_assembly.cc.

#include <tenon/base/exceptions.h>

#include "body/axial_mesh.h"
#include "body/axial_splines.h"
#include "body/brick/brick.h"
#include "body/cell_mass.h"
#include "material/beam_material.h"
#include "section/law/section_law.h"

#include <deal.II/base/quadrature_lib.h>

namespace Tenon::internal
{
  Brick::Brick(const MemberGeometry &geometry, MPI_Comm communicator)
    : axis(geometry.axis)
    , whole_section(geometry.section)
    , section(geometry.section->mesh)
    , thinnest_gyration_radius(section->principal_gyration_radii()[0])
    , basis(basis_on(spans_between_stations(geometry), geometry.degree))
    , at_rest(interpolate_at_rest(axis, basis, 3))
    , cells(distribute_brick_cells(*section, basis.n_elements(), communicator))
    , owned_dofs(Brick::n_dofs())
  {
    for (const auto &region : section->regions)
      if (is_for_beams_only(*region->filling.material))
        throw InputError("The material \"" + region->filling.material_name + "\" of a brick " +
                         why_not_in_solids);

    const dealii::QGauss<1> quadrature(basis.degree() + 1);
    for (unsigned int e = 0; e < basis.n_elements(); ++e)
    {
      AxialShapes &shapes = axial_shapes.emplace_back();
      shapes.values.resize(quadrature.size(), basis.degree() + 1);
      shapes.derivatives.resizeLike(shapes.values);
      stations.emplace_back();
      const double length = basis.breakpoints()[e + 1] - basis.breakpoints()[e];
      for (unsigned int q = 0; q < quadrature.size(); ++q)
      {
        const double s = basis.breakpoints()[e] + quadrature.point(q)[0] * length;
        const SplineBasis::Values at_point = basis.evaluate(e, s);
        shapes.values.row(q) = as_vector(at_point.values);
        shapes.derivatives.row(q) = as_vector(at_point.derivatives);
        stations.back().emplace_back(station_at(e, s)).weight = quadrature.weight(q) * length;
      }
    }

    // A node belongs to the first of the ranks whose cells it touches.
    const unsigned int rank = dealii::Utilities::MPI::this_mpi_process(communicator);
    std::vector<unsigned int> owners(owned_dofs.size() / 3, dealii::numbers::invalid_unsigned_int);
    for (unsigned int cell = 0; cell < cells.size(); ++cell)
      for (const DofIndex dof : Brick::cell_dofs(cell))
        owners[dof / 3] = rank;
    dealii::Utilities::MPI::min(owners, communicator, owners);
    std::vector<DofIndex> owned;
    for (DofIndex dof = 0; dof < owned_dofs.size(); ++dof)
      if (owners[dof / 3] == rank)
        owned.push_back(dof);
    owned_dofs.add_indices(owned.begin(), owned.end());
    owned_dofs.compress();
  }

  Brick::Station
  Brick::station_at(const unsigned int element, const double s) const
  {
    const SplineBasis::Values shape = basis.evaluate(element, s);
    const auto nodes = at_rest.middleRows(shape.first_function, basis.degree() + 1).transpose();
    return {to_eigen(axis.frame(s)), VectorXd(nodes * as_vector(shape.values)).reshaped(3, 3),
            VectorXd(nodes * as_vector(shape.derivatives)).reshaped(3, 3), s, 0};
  }

  DofIndex
  Brick::n_dofs() const
  {
    return 3 * basis.n_functions() * section->node_positions.size();
  }

  dealii::IndexSet
  Brick::locally_owned_dofs() const
  {
    return owned_dofs;
  }

  double
  Brick::dof_scale(const DofIndex /*dof*/) const
  {
    return axis.length();
  }

  unsigned int
  Brick::n_cells() const
  {
    return cells.size();
  }

  std::vector<DofIndex>
  Brick::cell_dofs(const unsigned int cell) const
  {
    AssertIndexRange(cell, cells.size());
    std::vector<DofIndex> dofs;
    const unsigned int first_layer = basis.first_function_on(cells[cell].axial_element);
    for (unsigned int layer = first_layer; layer <= first_layer + basis.degree(); ++layer)
      for (const unsigned int node : section->cells[cells[cell].section_cell].nodes)
        for (unsigned int d = 0; d < 3; ++d)
          dofs.push_back(3 * (layer * section->node_positions.size() + node) + d);
    return dofs;
  }

  std::size_t
  Brick::n_cell_variables(const unsigned int cell) const
  {
    AssertIndexRange(cell, cells.size());
    return (inelastic_in(cell) != nullptr ? 12 : 6) *
           section->cells[cells[cell].section_cell].points.size() * (basis.degree() + 1);
  }

  SectionWeights
  Brick::section_weights(const double s) const
  {
    SectionWeights face{{}, section->weighted_moments()};
    DofIndex dof = 3 * node_at_station(basis, s) * section->node_positions.size();
    for (const dealii::Point<2> &zeta : section->node_positions)
    {
      face.nodes.push_back({{dof, dof + 1, dof + 2}, {}, Vector3({1., zeta[0], zeta[1]})});
      dof += 3;
    }

    for (const SectionMesh::Cell &cell : section->cells)
    {
      const double modulus = cell.region->axial_modulus;
      for (const SectionMesh::Sample &point : cell.points)
        for (std::size_t i = 0; i < cell.nodes.size(); ++i)
          face.nodes[cell.nodes[i]].weights += modulus * point.area * point.values[i] *
                                               Vector3({1., point.position[0], point.position[1]});
    }
    return face;
  }

  std::vector<LoadPoint>
  Brick::load_points(const unsigned int index, const double start, const double end) const
  {
    // A load spreads over the section like the traction of a partial clamp, which is the axial
    // modulus times a linear function. Where the load depends on the section's directors, the
    // cell's own mean directors stand in for them, so that its stiffness couples no other cells.
    const SectionMesh::Cell &across = section->cells[cells[index].section_cell];
    const Eigen::Matrix3d fit =
      laws_of(*whole_section)->mode_products.topLeftCorner<3, 3>().inverse();
    std::vector<LoadPoint::Term> terms(across.nodes.size());
    for (const SectionMesh::Sample &point : across.points)
      for (std::size_t i = 0; i < terms.size(); ++i)
      {
        terms[i].shares +=
          across.region->axial_modulus * point.area * point.values[i] *
          to_tensor(fit * Eigen::Vector3d(1, point.position[0], point.position[1]));
        terms[i].in_directors += point.area / across.area() * point.gradients[i];
      }

    std::vector<LoadPoint> points;
    for (const auto &[s, weight] : load_quadrature(basis, cells[index].axial_element, start, end))
    {
      LoadPoint &point = points.emplace_back(LoadPoint{s, {}});
      for (const double shape : basis.evaluate(cells[index].axial_element, s).values)
        for (const LoadPoint::Term &term : terms)
          point.terms.push_back({static_cast<unsigned int>(point.terms.size()),
                                 weight * shape * term.shares, shape * term.in_directors});
    }
    return points;
  }

  std::vector<Body::LinearFields>
  Brick::linear_fields(const unsigned int index) const
  {
    std::vector<LinearFields> fields;
    const unsigned int first_layer = basis.first_function_on(cells[index].axial_element);
    for (unsigned int layer = first_layer, i = 0; layer <= first_layer + basis.degree(); ++layer)
      for (const unsigned int node : section->cells[cells[index].section_cell].nodes)
      {
        const dealii::Point<2> &zeta = section->node_positions[node];
        fields.push_back({{i, i + 1, i + 2},
                          1,
                          to_tensor(Eigen::Matrix3d::Map(&at_rest(layer, 0)) *
                                    Eigen::Vector3d(1, zeta[0], zeta[1]))});
        i += 3;
      }
    return fields;
  }

  std::vector<double>
  Brick::weight(const unsigned int index, const Vector3 &gravity) const
  {
    const SectionMesh::Cell &across = section->cells[cells[index].section_cell];
    const unsigned int element = cells[index].axial_element;
    MatrixXd table = MatrixXd::Zero(length_of(across.nodes), basis.degree() + 1);
    for (Index q = 0; q < length_of(stations[element]); ++q)
      for (const SectionMesh::Sample &point : across.points)
      {
        const Station &station = stations[element][q];
        const double volume =
          Kinematics(station, point.position, BrickKernel::Gradient::Zero()).volume *
          station.weight * point.area;
        table += across.region->filling.material->density * volume * as_vector(point.values) *
                 axial_shapes[element].values.row(q);
      }
    const MatrixXd forces = to_eigen(gravity) * table.reshaped().transpose();
    return {forces.data(), forces.data() + forces.size()};
  }

  dealii::FullMatrix<double>
  Brick::mass(const unsigned int index) const
  {
    // At each axial point, the products of the section's shape functions are summed first.
    AssertIndexRange(index, cells.size());
    const SectionMesh::Cell &across = section->cells[cells[index].section_cell];
    const unsigned int element = cells[index].axial_element;
    const MatrixXd &along = axial_shapes[element].values;
    const Index n = length_of(across.nodes);
    MatrixXd products = MatrixXd::Zero(n * along.cols(), n * along.cols());
    for (Index q = 0; q < along.rows(); ++q)
    {
      const Station &station = stations[element][q];
      MatrixXd in_section = MatrixXd::Zero(n, n);
      for (const SectionMesh::Sample &point : across.points)
      {
        const double volume =
          Kinematics(station, point.position, BrickKernel::Gradient::Zero()).volume *
          station.weight * point.area;
        in_section.noalias() += across.region->filling.material->density * volume *
                                as_vector(point.values) * as_vector(point.values).transpose();
      }
      for (Index i = 0; i < along.cols(); ++i)
        for (Index j = 0; j <= i; ++j)
          products.block(n * i, n * j, n, n) += along(q, i) * along(q, j) * in_section;
    }
    return mass_of_vectors(products);
  }

  std::vector<double>
  Brick::interpolate(const std::function<Eigen::Matrix3Xd(double)> &section_displacements) const
  {
    const std::vector<double> points = basis.greville_points();
    std::vector<double> splines(n_dofs());
    auto table =
      MatrixXd::Map(splines.data(), length_of(points), 3 * length_of(section->node_positions));
    for (Index i = 0; i < table.rows(); ++i)
      table.row(i) = section_displacements(points[i]).reshaped();
    basis.interpolate(splines);

    std::vector<double> unknowns(splines.size());
    RowMajorMatrix::Map(unknowns.data(), table.rows(), table.cols()) = table;
    return unknowns;
  }

  std::vector<double>
  Brick::variables_from(
    const std::function<std::function<VectorXd(const SectionMesh::Cell &)>(double)>
      &section_strains) const
  {
    std::vector<std::vector<std::function<VectorXd(const SectionMesh::Cell &)>>> sections(
      stations.size());
    std::vector<double> variables;
    for (const BrickCell &cell : cells)
    {
      auto &of_element = sections[cell.axial_element];
      if (of_element.empty())
        for (const Station &station : stations[cell.axial_element])
          of_element.push_back(section_strains(station.s));
      for (const auto &strains_in : of_element)
        std::ranges::copy(strains_in(section->cells[cell.section_cell]),
                          std::back_inserter(variables));
    }
    return variables;
  }

  /// The plugin "brick".
  class BrickType : public BodyType
  {
  public:
    bool
    is_distributed() const override
    {
      return true;
    }

    /// A brick's cells are spread evenly over all ranks, so only the work of its links counts here.
    double
    cost(const MemberGeometry &geometry) const override
    {
      return static_cast<double>(geometry.section->mesh->node_positions.size());
    }

    double
    memory(const MemberGeometry &geometry) const override
    {
      const SectionMesh &section = *geometry.section->mesh;
      const auto n_section = static_cast<double>(section.node_positions.size());
      const double n_layers = geometry.n_elements + geometry.degree;
      const double q = section.patches[0].bases[0].degree();
      const double per_patch = n_section / static_cast<double>(section.patches.size());

      // A row of the factor is about as long as the thinnest cut through a patch has unknowns, and
      // the cuts between patches add to it. Peaks measured on the paper's models are 0.9 to 1.7
      // times this.
      const double matrix_row = 3 * std::min(n_layers, 2. * geometry.degree + 1) *
                                std::min(per_patch, 0.7 * std::pow(2 * q + 1, 2));
      const double factor_row =
        3 * std::min(geometry.degree * per_patch, q * std::sqrt(per_patch) * n_layers);
      const double between_patches =
        section.patches.size() > 1 ?
          3 * std::sqrt(per_patch) * std::min(n_layers, 10 * std::sqrt(per_patch)) :
          0;
      return 3 * n_section * n_layers * (32 * matrix_row + 16 * (factor_row + between_patches));
    }

    std::unique_ptr<MemberBody>
    create(const MemberGeometry &geometry, MPI_Comm communicator) const override
    {
      return std::make_unique<Brick>(geometry, communicator);
    }
  };

  TENON_REGISTER_PLUGIN(BodyType,
                        BrickType,
                        "brick",
                        "A NURBS solid, which takes its degree and elements across the member from "
                        "the section. It spreads over all ranks.");
} // namespace Tenon::internal
