#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "body/solid/dof_handler_cells.h"
#include "material/beam_material.h"
#include "material/linear_material.h"
#include "material/response.h"

namespace Tenon
{
  using internal::Index;
  using internal::length_of;
  using internal::MatrixXd;
  using internal::VectorXd;

  VectorXd
  DoFHandlerBody::Implementation::ResolvedCell::expand(const std::span<const double> values) const
  {
    AssertDimension(values.size(), dofs.size());
    return expansion.size() == 0 ? VectorXd(internal::as_vector(values)) :
                                   expansion * internal::as_vector(values);
  }

  std::uint64_t
  DoFHandlerBody::Implementation::ResolvedCell::hash_with(const std::size_t number) const
  {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const unsigned char c : iterator->id().to_string() + '/' + std::to_string(number))
      hash = (hash ^ c) * 0x100000001b3;
    return hash & (~0UL >> 1);
  }

  std::size_t
  DoFHandlerBody::lasting_cell_number(const unsigned int cell) const
  {
    return implementation->cells[cell].hash_with(0);
  }

  DoFHandlerBody::Implementation::Implementation(
    const dealii::DoFHandler<3> &dof_handler,
    const dealii::AffineConstraints<double> &constraints,
    AdditionalData given)
    : dof_handler(dof_handler)
    , constraints(constraints)
    , data(std::move(given))
    , communicator(dof_handler.get_communicator())
    , other_fields(dof_handler.n_dofs())
  {
    internal::collectively(communicator,
                           [&]
                           {
                             if (!data.material && !data.assembler)
                               throw InputError("a solid needs a material or an assembler.");
                             find_nodes();
                             const dealii::ReferenceCell shape =
                               dof_handler.get_fe().reference_cell();
                             quadrature =
                               shape.get_gauss_type_quadrature<3>(dof_handler.get_fe().degree + 1);
                             if (data.mapping == nullptr)
                               data.mapping = &shape.get_default_linear_mapping<3, 3>();
                             for (const Cell &iterator : dof_handler.active_cell_iterators())
                               if (iterator->is_locally_owned())
                                 add_cell(iterator);
                           });
    other_fields.compress();
    for (const DofIndex dof : dof_handler.locally_owned_dofs())
      n_constrained += constraints.is_constrained(dof) ? 1 : 0;
    n_constrained = dealii::Utilities::MPI::sum(n_constrained, communicator);
    for (const auto &[id, material] : materials)
      if (!data.assembler)
        thermal_expansion = std::max(thermal_expansion, std::abs(material->thermal_expansion));
    thermal_expansion = dealii::Utilities::MPI::max(thermal_expansion, communicator);
    can_yield = dealii::Utilities::MPI::logical_or(!laws_at_rest.empty(), communicator);
    measure();
  }

  void
  DoFHandlerBody::Implementation::find_nodes()
  {
    if (dof_handler.n_dofs() == 0 || dof_handler.get_fe_collection().size() != 1)
      throw InputError("distribute the DoFs of one finite element first.");
    const dealii::FiniteElement<3> &fe = dof_handler.get_fe();
    const unsigned int first = data.first_component;
    if (!fe.is_primitive() || fe.n_components() < first + 3 ||
        (fe.n_components() > 3 && !data.assembler))
      throw InputError("the element must be primitive, with three components for the displacement. "
                       "Further fields need an assembler of your own.");
    const auto base = [&](const unsigned int d) -> const dealii::FiniteElement<3> &
    { return fe.base_element(fe.component_to_base_index(first + d).first); };
    if (base(0) != base(1) || base(0) != base(2))
      throw InputError("the three components of the displacement must have the same element.");

    nodes.resize(base(0).n_dofs_per_cell());
    for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
      if (const auto [component, node] = fe.system_to_component_index(i); component - first < 3)
        nodes[node][component - first] = i;
  }

  void
  DoFHandlerBody::Implementation::add_cell(const Cell &iterator)
  {
    std::shared_ptr<const Material> &material = materials[iterator->material_id()];
    if (!material && data.material)
      material = data.material(iterator->material_id());
    if (!material && !data.assembler)
      throw InputError("the cells with the material id " + std::to_string(iterator->material_id()) +
                       " have no material.");
    const bool has_history = material && internal::has_history(*material);
    if (has_history && data.assembler)
      throw InputError(
        "an assembler of your own keeps no history, so the material cannot have any.");
    if (material && internal::is_for_beams_only(*material))
      throw InputError(std::string("the material ") + internal::why_not_in_solids);

    ResolvedCell &cell =
      cells.emplace_back(ResolvedCell{iterator,
                                      material.get(),
                                      std::vector<DofIndex>(iterator->get_fe().n_dofs_per_cell()),
                                      {},
                                      {}});
    if (has_history)
    {
      std::shared_ptr<const Material> &at_rest = laws_at_rest[iterator->material_id()];
      if (!at_rest)
        at_rest = std::make_shared<internal::LinearizedMaterial>(*material);
      cell.inelastic = std::exchange(cell.material, at_rest.get());
    }
    iterator->get_dof_indices(cell.element_dofs);
    cell.dofs = cell.element_dofs;
    std::vector<std::tuple<Index, Index, double>> entries;
    bool is_constrained = false;
    for (Index i = 0; i < length_of(cell.element_dofs); ++i)
    {
      const DofIndex dof = cell.element_dofs[i];
      if (iterator->get_fe().system_to_component_index(i).first - data.first_component >= 3)
        other_fields.add_index(dof);
      if (!constraints.is_constrained(dof))
      {
        entries.emplace_back(i, i, 1);
        continue;
      }
      if (constraints.is_inhomogeneously_constrained(dof))
        throw InputError(
          "the constraints must be homogeneous. Prescribe a motion through a joint.");
      is_constrained = true;
      for (const auto &[master, coefficient] : *constraints.get_constraint_entries(dof))
      {
        const Index column = std::ranges::find(cell.dofs, master) - cell.dofs.begin();
        if (constraints.is_constrained(master))
          throw InputError("close the constraints first.");
        if (column == length_of(cell.dofs))
          cell.dofs.push_back(master);
        entries.emplace_back(i, column, coefficient);
      }
    }
    if (!is_constrained)
      return;
    cell.expansion.setZero(length_of(cell.element_dofs), length_of(cell.dofs));
    for (const auto &[row, column, coefficient] : entries)
      cell.expansion(row, column) = coefficient;
  }

  void
  DoFHandlerBody::Implementation::measure()
  {
    // These are the upper corner and the negative of the lower one, so that one maximum finds both.
    std::vector<double> extremes(6, std::numeric_limits<double>::lowest());
    for (const ResolvedCell &cell : cells)
      for (const unsigned int v : cell.iterator->vertex_indices())
        for (unsigned int k = 0; k < 6; ++k)
          extremes[k] = std::max(extremes[k], (k < 3 ? 1 : -1) * cell.iterator->vertex(v)[k % 3]);
    dealii::Utilities::MPI::max(extremes, communicator, extremes);
    for (unsigned int d = 0; d < 3; ++d)
    {
      center[d] = (extremes[d] - extremes[3 + d]) / 2;
      size = std::hypot(size, extremes[d] + extremes[3 + d]);
    }
  }

  std::vector<DofIndex>
  DoFHandlerBody::lasting_numbers() const
  {
    // Sort the unknowns by a key that does not depend on the partition. Each cell of an unknown
    // gives its hash with the unknown's place in it, and the key is the
    // least of those.
    std::vector<std::uint64_t> keys(n_dofs(), std::numeric_limits<std::int64_t>::max());
    for (const Implementation::ResolvedCell &cell : implementation->cells)
      for (std::size_t i = 0; i < cell.element_dofs.size(); ++i)
        keys[cell.element_dofs[i]] = std::min(keys[cell.element_dofs[i]], cell.hash_with(i));
    dealii::Utilities::MPI::min(keys, communicator(), keys);

    std::vector<DofIndex> order(keys.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](const DofIndex dof) { return keys[dof]; });
    return dealii::Utilities::invert_permutation(order);
  }

  const dealii::FiniteElement<3> &
  DoFHandlerBody::Implementation::scalar_element() const
  {
    const dealii::FiniteElement<3> &fe = dof_handler.get_fe();
    return fe.base_element(fe.component_to_base_index(data.first_component).first);
  }

  const dealii::FEValues<3> &
  DoFHandlerBody::Implementation::values_on(const ResolvedCell &cell) const
  {
    std::shared_ptr<dealii::FEValues<3>> &values = fe_values.get();
    if (!values)
      values = std::make_shared<dealii::FEValues<3>>(
        *data.mapping, scalar_element(), quadrature,
        dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points |
          dealii::update_JxW_values);
    values->reinit(dealii::Triangulation<3>::cell_iterator(cell.iterator));
    return *values;
  }

  Eigen::Matrix3d
  DoFHandlerBody::Implementation::gradient_at(const dealii::FEValues<3> &shapes,
                                              const unsigned int point,
                                              const VectorXd &values) const
  {
    // Plain loops keep the nine sums in registers.
    std::array<double, 9> sums = {};
    for (unsigned int i = 0; i < nodes.size(); ++i)
    {
      const Vector3 &slope = shapes.shape_grad(i, point);
#pragma GCC unroll 9
      for (unsigned int k = 0; k < 9; ++k)
        sums[k] += values[nodes[i][k % 3]] * slope[k / 3];
    }
    return Eigen::Matrix3d::Map(sums.data());
  }

  MatrixXd
  DoFHandlerBody::Implementation::linear_coefficients(const ResolvedCell &cell) const
  {
    // The coefficients are fitted by least squares, since an element need not have support points.
    const dealii::FEValues<3> &shapes = values_on(cell);
    MatrixXd values(quadrature.size(), length_of(nodes));
    MatrixXd linear(quadrature.size(), 4);
    for (unsigned int q = 0; q < quadrature.size(); ++q)
    {
      linear.row(q) << 1, internal::to_eigen(shapes.quadrature_point(q) - center).transpose();
      for (Index i = 0; i < length_of(nodes); ++i)
        values(q, i) = shapes.shape_value(i, q);
    }
    return internal::solve_dense(values.transpose() * values, values.transpose() * linear);
  }
} // namespace Tenon
