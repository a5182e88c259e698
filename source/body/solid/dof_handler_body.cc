// The mechanics of a DoFHandlerBody. Its faces are in dof_handler_faces.cc.

#include "body/peak_finder.h"
#include "body/point_step.h"
#include "body/solid/dof_handler_cells.h"
#include "material/response.h"
#include "material/thermal_strain.h"
#include "material/voigt.h"

namespace Tenon
{
  using namespace internal;
  using Eigen::Matrix3d;

  namespace
  {
    /// E = sym(H) + H^T H / 2, for the displacement gradient H.
    Voigt::Vector
    green_strain_of(const Matrix3d &H)
    {
      return Voigt::symmetric_part(H + H.transpose() * H / 2);
    }

    /**
     * The force and the tangent of an element. As in a Brick, the material is linearized about the
     * strain E* that Newton's method predicted, where it has the stress S* and the tangent D. With
     * the derivative B of the Green strain E by the element's values,
     *
     *   force   = int B^T (S* + D (E - E*)) dV,
     *   tangent = int (B^T D B + (grad N . S* grad M) I) dV.
     */
    template <typename Cells, typename Cell>
    void
    assemble_hyperelastic(const Cells &body,
                          const Cell &cell,
                          const Body::CellInput &input,
                          Body::CellOutput &output,
                          MatrixXd &tangent,
                          VectorXd &force)
    {
      const VectorXd values = cell.expand(input.displacement);
      const VectorXd start = input.step != nullptr ? cell.expand(input.step->start) : VectorXd();
      const dealii::FEValues<3> &shapes = body.values_on(cell);
      const Index n_points = shapes.n_quadrature_points;
      const Index n_nodes = length_of(body.nodes);
      MatrixXd B(6 * n_points, values.size());
      MatrixXd DB(B.rows(), B.cols());
      MatrixXd gradients(3 * n_points, n_nodes);
      MatrixXd stressed_gradients(3 * n_points, n_nodes);
      VectorXd stresses(B.rows());
      const std::optional<YieldingPoints> yielded =
        body.yielding_points(input, shapes, output.variables);
      if (yielded)
        yielded->write(output);
      for (Index q = 0; q < n_points; ++q)
      {
        const Matrix3d H = body.gradient_at(shapes, q, values);
        Matrix3d F = Matrix3d::Identity() + H;
        PointStep step;
        if (input.step != nullptr)
        {
          const Matrix3d earlier = body.gradient_at(shapes, q, start);
          step = {*input.step, q, green_strain_of(earlier)};
          F += (earlier - H) / 2;
        }
        const Voigt::Vector predicted = step.weighted(Voigt::Vector::Map(&output.variables[6 * q]));
        const Material::Response response = evaluate_without_history(
          *cell.material,
          without_thermal_strain(Voigt::strain_tensor(predicted), *cell.material,
                                 input.heating.in_solid(shapes.quadrature_point(q))));
        Voigt::Matrix D = shapes.JxW(q) * Voigt::tangent_matrix(response.tangent);
        Voigt::Vector stress = shapes.JxW(q) * Voigt::stress_vector(response.stress);
        Voigt::Vector at_unknowns = stress + D * (step.weighted(green_strain_of(H)) - predicted);
        if (yielded)
          yielded->relax(q, at_unknowns, stress, D);
        stresses.segment<6>(6 * q) = at_unknowns;
        D *= step.share_of_end;
        const Matrix3d turning = step.share_of_turning * Voigt::stress_matrix(stress);
        for (Index i = 0; i < n_nodes; ++i)
        {
          const Eigen::Vector3d gradient = to_eigen(shapes.shape_grad(i, q));
          gradients.block<3, 1>(3 * q, i) = gradient;
          stressed_gradients.block<3, 1>(3 * q, i) = turning * gradient;
          for (Index d = 0; d < 3; ++d)
          {
            const Voigt::Vector strain = Voigt::symmetric_product(F.row(d), gradient);
            B.block<6, 1>(6 * q, body.nodes[i][d]) = strain;
            DB.block<6, 1>(6 * q, body.nodes[i][d]).noalias() = D * strain;
          }
        }
      }

      force = B.transpose() * stresses;
      tangent = B.transpose() * DB;
      if (yielded)
      {
        const auto normal = [&](const Index d)
        { return B(Eigen::seqN(d, n_points, 6), Eigen::all); };
        const MatrixXd derivatives =
          MatrixXd(normal(0) + normal(1) + normal(2)).transpose() * yielded->volume_weights;
        tangent += (input.step != nullptr ? input.step->weights.end() : 1) * derivatives *
                   derivatives.transpose();
      }
      const MatrixXd geometric = gradients.transpose() * stressed_gradients;
      for (Index j = 0; j < n_nodes; ++j)
        for (Index i = 0; i < n_nodes; ++i)
          for (Index d = 0; d < 3; ++d)
            tangent(body.nodes[i][d], body.nodes[j][d]) += geometric(i, j);
    }
  } // namespace

  DoFHandlerBody::DoFHandlerBody(const dealii::DoFHandler<3> &dof_handler,
                                 const dealii::AffineConstraints<double> &constraints,
                                 AdditionalData data)
    : implementation(std::make_unique<Implementation>(dof_handler, constraints, std::move(data)))
  {
  }

  DoFHandlerBody::DoFHandlerBody(const dealii::DoFHandler<3> &dof_handler,
                                 const dealii::AffineConstraints<double> &constraints,
                                 const std::shared_ptr<const Material> &material)
    : DoFHandlerBody(dof_handler,
                     constraints,
                     AdditionalData{[material](dealii::types::material_id) { return material; }})
  {
  }

  DoFHandlerBody::~DoFHandlerBody() = default;

  Vector3
  DoFHandlerBody::center() const
  {
    return implementation->center;
  }

  double
  DoFHandlerBody::size() const
  {
    return implementation->size;
  }

  MPI_Comm
  DoFHandlerBody::communicator() const
  {
    return implementation->communicator;
  }

  DofIndex
  DoFHandlerBody::n_dofs() const
  {
    return implementation->dof_handler.n_dofs();
  }

  dealii::IndexSet
  DoFHandlerBody::locally_owned_dofs() const
  {
    return implementation->dof_handler.locally_owned_dofs();
  }

  DofIndex
  DoFHandlerBody::n_reported_dofs() const
  {
    return n_dofs() - implementation->n_constrained;
  }

  double
  DoFHandlerBody::dof_scale(const DofIndex dof) const
  {
    return implementation->scale_of(dof);
  }

  unsigned int
  DoFHandlerBody::n_cells() const
  {
    return implementation->cells.size();
  }

  std::vector<DofIndex>
  DoFHandlerBody::cell_dofs(const unsigned int cell) const
  {
    AssertIndexRange(cell, n_cells());
    return implementation->cells[cell].dofs;
  }

  std::size_t
  DoFHandlerBody::n_cell_variables(const unsigned int cell) const
  {
    return implementation->data.assembler ?
             implementation->cells[cell].element_dofs.size() :
             (implementation->cells[cell].inelastic != nullptr ? 12UL : 6UL) *
               implementation->quadrature.size();
  }

  void
  DoFHandlerBody::predict_variables(const unsigned int cell,
                                    const std::span<const double> displacement,
                                    const std::span<const double> increment,
                                    const std::span<double> variables) const
  {
    AssertIndexRange(cell, n_cells());
    AssertDimension(variables.size(), n_cell_variables(cell));
    const Implementation &self = *implementation;
    const VectorXd values = self.cells[cell].expand(displacement);
    const VectorXd change = self.cells[cell].expand(increment);

    // A user's assembler gets the element's values through the variables. A buckling analysis,
    // which sets only those, can then put it under stress.
    if (self.data.assembler)
    {
      for (Index i = 0; i < values.size(); ++i)
        variables[i] = (values[i] + change[i]) / dof_scale(self.cells[cell].element_dofs[i]);
      return;
    }
    const dealii::FEValues<3> &shapes = self.values_on(self.cells[cell]);
    for (const unsigned int q : shapes.quadrature_point_indices())
    {
      const Matrix3d H = self.gradient_at(shapes, q, values);
      Voigt::Vector::Map(&variables[6UL * q]) =
        green_strain_of(H) + Voigt::symmetric_part((Matrix3d::Identity() + H.transpose()) *
                                                   self.gradient_at(shapes, q, change));
    }
  }

  void
  DoFHandlerBody::assemble_cell(const unsigned int cell,
                                const std::span<const double> displacement,
                                const std::span<double> variables,
                                std::any & /*scratch*/,
                                CopyData &copy) const
  {
    AssertDimension(variables.size(), n_cell_variables(cell));
    const std::vector<double> at_first(DoFHandlerBody::n_cell_history(cell));
    CellOutput output{copy, variables};
    implementation->assemble({cell, displacement, {}, at_first}, output);
  }

  void
  DoFHandlerBody::evaluate_cell(const CellInput &input, std::any &scratch, CellOutput &output) const
  {
    // A derived class may have its own assemble_cell().
    if (input.heating.terms.empty() && input.step == nullptr &&
        implementation->cells[input.cell].inelastic == nullptr)
      return Body::evaluate_cell(input, scratch, output);
    implementation->assemble(input, output);
  }

  bool
  DoFHandlerBody::follows_time_steps() const
  {
    return !implementation->data.assembler;
  }

  EnergyTerms
  DoFHandlerBody::energy(const CellInput &input) const
  {
    const Implementation &self = *implementation;
    const Implementation::ResolvedCell &cell = self.cells[input.cell];
    const VectorXd values = cell.expand(input.displacement);
    const VectorXd start = input.step != nullptr ? cell.expand(input.step->start) : VectorXd();
    const dealii::FEValues<3> &shapes = self.values_on(cell);
    const auto respond = [&](const dealii::SymmetricTensor<2, 3> &strain)
    { return evaluate_without_history(*cell.material, strain); };

    EnergyTerms sum;
    for (const unsigned int q : shapes.quadrature_point_indices())
    {
      const Voigt::Vector strain = green_strain_of(self.gradient_at(shapes, q, values));
      sum += (input.step != nullptr ?
                PointStep(*input.step, q, green_strain_of(self.gradient_at(shapes, q, start))) :
                PointStep())
               .energy(respond, strain,
                       without_thermal_strain(Voigt::strain_tensor(strain), *cell.material,
                                              input.heating.in_solid(shapes.quadrature_point(q))),
                       shapes.JxW(q));
    }
    if (const std::optional<YieldingPoints> yielded = self.yielding_points(input, shapes, {}))
    {
      std::vector<Voigt::Vector> changes = self.strains_at(shapes, values);
      if (input.step != nullptr)
        std::ranges::transform(changes, self.strains_at(shapes, start), changes.begin(),
                               std::minus());
      sum += yielded->energy(changes);
    }
    return sum;
  }

  double
  DoFHandlerBody::thermal_expansion() const
  {
    return implementation->thermal_expansion;
  }

  std::vector<Voigt::Vector>
  DoFHandlerBody::Implementation::strains_at(const dealii::FEValues<3> &shapes,
                                             const VectorXd &values) const
  {
    std::vector<Voigt::Vector> strains;
    for (const unsigned int q : shapes.quadrature_point_indices())
      strains.push_back(green_strain_of(gradient_at(shapes, q, values)));
    return strains;
  }

  void
  DoFHandlerBody::Implementation::assemble(const CellInput &input, CellOutput &output) const
  {
    CopyData &copy = output.copy;
    AssertIndexRange(input.cell, cells.size());
    AssertDimension(copy.internal_force.size(), input.displacement.size());
    const ResolvedCell &resolved = cells[input.cell];
    const Index n = length_of(resolved.element_dofs);
    MatrixXd tangent;
    VectorXd force;
    if (data.assembler)
    {
      dealii::Vector<double> values(n);
      for (Index i = 0; i < n; ++i)
        values[i] = output.variables[i] * scale_of(resolved.element_dofs[i]);
      CopyData own{dealii::FullMatrix<double>(n), dealii::Vector<double>(n)};
      data.assembler(resolved.iterator, values, own.tangent, own.internal_force);
      tangent = RowMajorMatrix::Map(&own.tangent(0, 0), n, n);
      force = as_vector(own.internal_force);
    }
    else
      assemble_hyperelastic(*this, resolved, input, output, tangent, force);

    if (resolved.expansion.size() > 0)
    {
      // The row and the column of a constrained unknown become zero. A diagonal entry of the usual
      // size keeps the matrix regular, and that unknown at zero.
      const double typical = tangent.diagonal().cwiseAbs().maxCoeff();
      force = resolved.expansion.transpose() * force;
      tangent = resolved.expansion.transpose() * tangent * resolved.expansion;
      for (Index i = 0; i < n; ++i)
        if (constraints.is_constrained(resolved.dofs[i]))
          tangent(i, i) = typical;
    }
    std::ranges::copy(force, copy.internal_force.begin());
    if (!copy.tangent.empty())
      RowMajorMatrix::Map(&copy.tangent(0, 0), force.size(), force.size()) = tangent;
  }

  Body::Condition
  DoFHandlerBody::inspect_cell(const unsigned int cell,
                               const std::span<const double> displacement) const
  {
    const Implementation &self = *implementation;
    const VectorXd values = self.cells[cell].expand(displacement);
    const dealii::FEValues<3> &shapes = self.values_on(self.cells[cell]);
    for (const unsigned int q : shapes.quadrature_point_indices())
      if (!((Matrix3d::Identity() + self.gradient_at(shapes, q, values)).determinant() > 0))
        return Condition::inverted;
    return Condition::sound;
  }

  std::vector<Body::LinearFields>
  DoFHandlerBody::linear_fields(const unsigned int cell) const
  {
    const Implementation &self = *implementation;
    const MatrixXd coefficients = self.linear_coefficients(self.cells[cell]);
    std::vector<LinearFields> fields;
    for (Index i = 0; i < coefficients.rows(); ++i)
      fields.push_back(
        {self.nodes[i], coefficients(i, 0),
         to_tensor(coefficients.row(i).tail<3>()) + coefficients(i, 0) * self.center});
    return fields;
  }

  std::vector<double>
  DoFHandlerBody::weight(const unsigned int cell, const Vector3 &gravity) const
  {
    const Implementation &self = *implementation;
    const Implementation::ResolvedCell &resolved = self.cells[cell];
    const dealii::FEValues<3> &shapes = self.values_on(resolved);
    const double density = resolved.material != nullptr ? resolved.material->density : 0;
    VectorXd force = VectorXd::Zero(length_of(resolved.element_dofs));
    for (const unsigned int q : shapes.quadrature_point_indices())
      for (unsigned int i = 0; i < self.nodes.size(); ++i)
        for (unsigned int d = 0; d < 3; ++d)
          force[self.nodes[i][d]] +=
            density * shapes.JxW(q) * shapes.shape_value(i, q) * gravity[d];
    if (resolved.expansion.size() > 0)
      force = resolved.expansion.transpose() * force;
    return {force.begin(), force.end()};
  }

  dealii::FullMatrix<double>
  DoFHandlerBody::mass(const unsigned int cell) const
  {
    AssertIndexRange(cell, n_cells());
    const Implementation &self = *implementation;
    const Implementation::ResolvedCell &resolved = self.cells[cell];
    if (resolved.material == nullptr || resolved.material->density == 0)
      return dealii::FullMatrix<double>(0);

    // Row 3 q + d gives the velocity along d at point q from the rates of the unknowns.
    const dealii::FEValues<3> &shapes = self.values_on(resolved);
    MatrixXd velocities =
      MatrixXd::Zero(3L * shapes.n_quadrature_points, length_of(resolved.element_dofs));
    for (const unsigned int q : shapes.quadrature_point_indices())
      for (unsigned int i = 0; i < self.nodes.size(); ++i)
        for (unsigned int d = 0; d < 3; ++d)
          velocities(3 * q + d, self.nodes[i][d]) = shapes.shape_value(i, q);
    if (resolved.expansion.size() > 0)
      velocities = velocities * resolved.expansion;
    const VectorXd masses =
      resolved.material->density *
      as_vector(shapes.get_JxW_values()).transpose().replicate<3, 1>().reshaped();
    const MatrixXd products = velocities.transpose() * masses.asDiagonal() * velocities;

    dealii::FullMatrix<double> matrix(resolved.dofs.size());
    RowMajorMatrix::Map(&matrix(0, 0), products.rows(), products.cols()) =
      (products + products.transpose()) / 2;
    return matrix;
  }

  std::vector<BodyPatch>
  DoFHandlerBody::build_patches(const DofValues &displacement) const
  {
    // A tetrahedron is drawn as a collapsed cube, whose coinciding points are evaluated once.
    const Implementation &self = *implementation;
    const dealii::FiniteElement<3> &fe = self.dof_handler.get_fe();
    const unsigned int n = std::min(fe.degree, 3U);
    std::vector<dealii::Point<3>> distinct;
    std::vector<std::size_t> lattice;
    for (unsigned int i = 0; i < (n + 1) * (n + 1) * (n + 1); ++i)
    {
      const std::array<unsigned int, 3> steps = {i % (n + 1), i / (n + 1) % (n + 1),
                                                 i / (n + 1) / (n + 1)};
      const auto p = dealii::Point<3>(steps[0], steps[1], steps[2]) / n;
      const dealii::Point<3> place =
        fe.reference_cell().is_simplex() ?
          dealii::Point<3>(p[0] * (1 - p[1]) * (1 - p[2]), p[1] * (1 - p[2]), p[2]) :
          p;
      lattice.push_back(std::ranges::find(distinct, place) - distinct.begin());
      if (lattice.back() == distinct.size())
        distinct.push_back(place);
    }
    dealii::FEValues<3> shapes(
      *self.data.mapping, self.scalar_element(), dealii::Quadrature<3>(distinct),
      dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points);

    std::vector<BodyPatch> patches;
    std::vector<MaterialPoint> points;
    for (const Implementation::ResolvedCell &cell : self.cells)
    {
      std::vector<double> unknowns(cell.dofs.size());
      std::ranges::transform(cell.dofs, unknowns.begin(), std::cref(displacement));
      const VectorXd values = cell.expand(unknowns);
      shapes.reinit(dealii::Triangulation<3>::cell_iterator(cell.iterator));
      points.clear();
      for (const unsigned int q : shapes.quadrature_point_indices())
      {
        MaterialPoint point{
          shapes.quadrature_point(q),
          {},
          Voigt::strain_tensor(green_strain_of(self.gradient_at(shapes, q, values))),
          {},
          0};
        for (unsigned int i = 0; const std::array<unsigned int, 3> &node : self.nodes)
          point.displacement += shapes.shape_value(i++, q) *
                                Vector3({values[node[0]], values[node[1]], values[node[2]]});
        if (cell.material != nullptr)
          point.stress =
            evaluate_without_history(
              *cell.material, without_thermal_strain(point.green_strain, *cell.material,
                                                     displacement.heating.in_solid(point.position)))
              .stress;
        points.push_back(point);
      }
      self.show_history(patches.size(), displacement, points);
      patches.push_back({n, {}});
      patches.back().points.reserve(lattice.size());
      for (const std::size_t i : lattice)
        patches.back().points.push_back(points[i]);
    }
    return patches;
  }

  StressPeak
  DoFHandlerBody::largest_stress(const DofValues &displacement) const
  {
    PeakFinder finder;
    for (const BodyPatch &patch : build_patches(displacement))
      for (const MaterialPoint &point : patch.points)
        finder.add({point.von_mises(), 0, {}, point.position});
    return finder.peak();
  }
} // namespace Tenon
