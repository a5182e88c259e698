#include "body/axial_splines.h"
#include "body/beam/beam.h"
#include "body/beam/beam_tables.h"
#include "body/beam/yielding_cell.h"

#include <numbers>

namespace Tenon::internal
{
  BeamKernel &
  Beam::kernel_on(const BeamCell &cell, const double *displacement) const
  {
    BeamKernel &kernel = BeamKernel::on(cell, strains);
    kernel.set_state(&at_rest(cell.first_node, 0), displacement);
    return kernel;
  }

  std::size_t
  Beam::place_of(const BeamCell &cell, const Index point) const
  {
    AssertIndexRange(point, cell.n_points());
    return point_laws.size() == 1 ? 0 : basis.element_at(cell.start) * (basis.degree() + 1) + point;
  }

  const SectionLaw &
  Beam::law_at(const BeamCell &cell, const Index point) const
  {
    return *point_laws[place_of(cell, point)];
  }

  double
  Beam::squared_spreading_length(const BeamCell &cell) const
  {
    if (formulation == Formulation::classical)
      return 0;
    // On a fine mesh the length tends to a tenth of the radius of gyration. A section that can
    // distort has that length on any mesh: it is soft in in-plane shear, and would otherwise buckle
    // in waves as long as the elements.
    const double element_length = laws->can_distort ? 0 : cell.length() / cell.n_elements;
    return std::max(0., std::pow(laws->gyration_radius, 2) - std::pow(element_length, 2)) / 100;
  }

  MatrixXd
  Beam::root_of_defect_stiffness() const
  {
    if (!is_stabilized)
      return {strains.size(), 0};
    // The stiffness is the smaller E I or 1.5 G J, whichever is more. A quarter of that leaves
    // waves that buckle, and more makes coarse meshes stiffer.
    const SectionProperties &constants = sections.section_at(axis.length() / 2).properties();
    const double size =
      std::sqrt((follows_yielding() ? LawRestraints::share_of_soft_directors : 1) *
                std::max(constants.axial_modulus * constants.principal_moments[1],
                         1.5 * constants.shear_modulus * constants.torsion_constant));
    MatrixXd root = MatrixXd::Zero(strains.size(), 3);
    for (Index a = 0; a < 2; ++a)
      for (Index b = 0; b < 2; ++b)
        root(strains.between(a, strains.derivative(b + 1)), a + b) =
          a == b ? size : size / std::numbers::sqrt2;
    return root;
  }

  void
  Beam::assemble_cell(const unsigned int index,
                      const std::span<const double> displacement,
                      const std::span<double> variables,
                      std::any & /*scratch*/,
                      CopyData &copy) const
  {
    const std::vector<double> at_first(n_cell_history(index));
    CellOutput output{copy, variables};
    assemble({index, displacement, {}, at_first}, output);
  }

  void
  Beam::evaluate_cell(const CellInput &input, std::any & /*scratch*/, CellOutput &output) const
  {
    assemble(input, output);
  }

  double
  Beam::thermal_expansion() const
  {
    return largest_thermal_expansion(*laws->strains.mesh);
  }

  MatrixXd
  Beam::free_strains(const BeamCell &cell,
                     const Heating &heating,
                     const double constant_factor) const
  {
    if (!sections.is_strained_by(heating))
      return {};
    MatrixXd table(strains.size(), cell.n_points());
    for (Index q = 0; q < cell.n_points(); ++q)
      table.col(q) = sections
                       .free_state(law_at(cell, q), cell.arc_length(q),
                                   std::midpoint(cell.start, cell.end), heating, constant_factor)
                       .strains;
    return table;
  }

  void
  Beam::assemble(const CellInput &input, CellOutput &output) const
  {
    // Let e be the projected strains, B their derivative by the unknowns u, and e* the predicted
    // strains, at which the law has the resultants r* and the tangent D. Then
    //
    //   force   = int B^T (r* + D (e - e*)) ds,
    //   tangent = int (B^T D B + r* . d^2e/du^2) ds.
    //
    // At convergence e* = e, and these are the first two derivatives of the energy.
    // Both e and e* are measured from the free strains.
    const unsigned int index = input.cell;
    const std::span<const double> displacement = input.displacement;
    const std::span<double> variables = output.variables;
    CopyData &copy = output.copy;
    AssertIndexRange(index, cells.size());
    AssertDimension(displacement.size(), cells[index].n_nodes() * dofs_per_node());
    AssertDimension(variables.size(), n_cell_variables(index));
    AssertDimension(copy.internal_force.size(), displacement.size());
    Assert(copy.tangent.empty() || copy.tangent.m() == displacement.size(),
           dealii::ExcDimensionMismatch(copy.tangent.m(), displacement.size()));
    const BeamCell &cell = cells[index];
    BeamKernel &kernel = kernel_on(cell, displacement.data());
    auto &[predicted, resultants, predicted_resultants, left, right, material_part, defects] =
      kernel.work;
    // Over a step in time, both kinds of strains are weighted between its ends.
    MatrixXd &actual = kernel.point_strains;
    kernel.unpack_strains(variables.data(), predicted);
    const MatrixXd free = free_strains(cell, input.heating, input.instant.constant_factor);
    const std::span<double> stored = variables.subspan(strains.size() * cell.n_nodes());
    std::optional<YieldingCell> yielded;
    if (follows_yielding())
      yielded.emplace(yielding_cell(input))
        .solve(free.size() > 0 ? predicted - free : predicted, stored);
    if (yielded && input.keeps_history)
      yielded->remember(output.history);

    const double share_of_end = input.step != nullptr ? input.step->weights.end() : 1;
    if (input.step != nullptr)
    {
      kernel.set_start(&at_rest(cell.first_node, 0), input.step->start.data());
      kernel.unpack_strains(input.step->lag.data(), resultants);
      MatrixXd &of_start = kernel.start_strains =
        (1 - share_of_end) * kernel.start_strains - resultants;
      actual = share_of_end * actual + of_start;
      kernel.project(of_start);
      predicted = share_of_end * predicted + of_start;
    }

    // Project the strains. A stabilized beam has resultants on what that drops, too.
    const MatrixXd defect_root = root_of_defect_stiffness();
    defects.noalias() = defect_root.transpose() * actual;
    kernel.project(actual);
    if (is_stabilized)
    {
      defects.noalias() -= defect_root.transpose() * actual;
      kernel.unprojected_resultants.noalias() =
        cell.length() * defect_root * defects * cell.unit->weights.asDiagonal();
    }
    if (free.size() > 0)
    {
      actual -= free;
      predicted -= free;
    }
    resultants.resizeLike(actual);
    predicted_resultants.resizeLike(actual);
    kernel.tabulate_derivatives();

    // For a linear law with D = L L^T, the material part of the tangent is (B^T L) (B^T L)^T, and
    // the columns of B^T L go into left. Otherwise left gets B^T, and right gets B^T D.
    const Index n = length_of(displacement);
    const double spreading = squared_spreading_length(cell);
    const bool is_square = spreading == 0 && law_at(cell, 0).n_stored_values() == 0;
    left.resize(n, (strains.size() + defect_root.cols()) * cell.n_points());
    Index n_columns = 0;
    const MatrixXd spread_identity =
      is_square ? MatrixXd() : strains.spread(MatrixXd::Identity(strains.size(), strains.size()));
    for (Index q = 0; q < cell.n_points(); ++q)
    {
      const SectionLaw &law = law_at(cell, q);
      const double weight = cell.length() * cell.unit->weights[q];
      if (is_square)
      {
        resultants.col(q).noalias() = weight * law.tangent_at_rest * actual.col(q);
        predicted_resultants.col(q).noalias() = weight * law.tangent_at_rest * predicted.col(q);
        const Index rank = law.spread_root.cols() / strains.n_modes;
        kernel.derivative_times(q, std::sqrt(weight), law.spread_root,
                                left.middleCols(n_columns, rank));
        n_columns += rank;
        continue;
      }
      const SectionLaw::Response response = law.respond(
        predicted.col(q), stored.subspan(q * law.n_stored_values(), law.n_stored_values()));
      const MatrixXd D = weight * (response.tangent + spreading * laws->gradient_stiffness);
      predicted_resultants.col(q) =
        weight * (response.resultants + spreading * laws->gradient_stiffness * predicted.col(q));
      resultants.col(q) = predicted_resultants.col(q) + D * (actual.col(q) - predicted.col(q));
      if (copy.tangent.empty())
        continue;
      right.resizeLike(left);
      kernel.derivative_times(q, 1, spread_identity, left.middleCols(n_columns, D.cols()));
      right.middleCols(n_columns, D.cols()).noalias() = left.middleCols(n_columns, D.cols()) * D;
      n_columns += D.cols();
    }

    // What holds the beam in a plane resists the free strains too.
    for (Index q = 0; q < free.cols(); ++q)
    {
      const VectorXd held =
        cell.length() * cell.unit->weights[q] * law_at(cell, q).spring_resultants(free.col(q));
      resultants.col(q) += held;
      predicted_resultants.col(q) += held;
    }
    if (yielded)
    {
      const MatrixXd shed = acting_plastic_strains(*yielded, input) * yielded->weights.asDiagonal();
      const MatrixXd more = yielded->times_softening(
        yielded->coordinates_of(actual - predicted).reshaped().transpose());
      predicted_resultants -= yielded->resultants_of(shed);
      resultants -= yielded->resultants_of(shed + more.reshaped(shed.rows(), shed.cols()));
    }
    kernel.integrate(resultants, copy.internal_force.data());
    if (copy.tangent.empty())
      return;
    material_part.setZero(n, n);
    if (!is_square)
    {
      material_part.noalias() += left.leftCols(n_columns) * right.leftCols(n_columns).transpose();
      n_columns = 0;
    }
    // The stiffness of the stabilization is a square as well, and adds further columns.
    const MatrixXd spread = strains.spread(defect_root);
    for (Index q = 0; q < cell.n_points() && is_stabilized; ++q, n_columns += defect_root.cols())
      kernel.defect_derivative_times(q, std::sqrt(cell.length() * cell.unit->weights[q]), spread,
                                     left.middleCols(n_columns, defect_root.cols()));
    if (n_columns > 0)
      material_part.selfadjointView<Eigen::Lower>().rankUpdate(left.leftCols(n_columns));
    if (yielded)
      soften(*yielded, kernel, cell, material_part);
    if (input.step != nullptr)
    {
      material_part *= share_of_end;
      predicted_resultants /= 2;
      kernel.unprojected_resultants /= 2;
    }
    kernel.finish_tangent(material_part, predicted_resultants, &copy.tangent(0, 0));
  }

  std::optional<Beam::TableKey>
  Beam::table_key() const
  {
    if (cells.size() > 1 || point_laws.size() > 1 || first_law().n_stored_values() > 0 ||
        squared_spreading_length(cells[0]) > 0 || sections.is_strained_by({}) || follows_yielding())
      return {};
    return TableKey(point_laws[0], cells[0].unit, is_stabilized, sections.added_mass);
  }

  BeamTables
  Beam::tables() const
  {
    Assert(table_key(), dealii::ExcInternalError());
    VectorXd scales(strains.n_vectors());
    for (Index i = 0; i < scales.size(); ++i)
    {
      const Index mode = strains.mode_of(i);
      scales[i] = mode == 0 ?
                    1 :
                    dof_scale(3 * mode) / (strains.is_derivative(i) ? laws->gyration_radius : 1);
    }
    const dealii::FullMatrix<double> of_unknowns = mass(0);
    const Index n = static_cast<Index>(of_unknowns.m()) / 3;
    return {*cells[0].unit, first_law(), scales, root_of_defect_stiffness(),
            RowMajorMatrix::NullaryExpr(n, n,
                                        [&](const Index i, const Index j)
                                        { return of_unknowns(3 * i, 3 * j) / axis.length(); })};
  }

  void
  Beam::predict_variables(const unsigned int index,
                          const std::span<const double> displacement,
                          const std::span<const double> increment,
                          const std::span<double> variables) const
  {
    // The prediction is e* = e + B du.
    AssertIndexRange(index, cells.size());
    AssertDimension(displacement.size(), cells[index].n_nodes() * dofs_per_node());
    AssertDimension(increment.size(), displacement.size());
    AssertDimension(variables.size(), n_cell_variables(index));
    BeamKernel &kernel = kernel_on(cells[index], displacement.data());
    kernel.add_increment(increment.data());
    kernel.pack_strains(variables.data());
  }

  double
  Beam::largest_strain(const unsigned int index, const std::span<const double> variables) const
  {
    // The derivative of a director enters the Green strain times its mode, so the mode's root mean
    // square frees it of units.
    const auto size_of = [&](const Index vector)
    {
      const Index mode = strains.mode_of(vector);
      return strains.is_derivative(vector) ?
               std::sqrt(laws->mode_products(mode, mode) / laws->mode_products(0, 0)) :
               1;
    };
    MatrixXd predicted;
    BeamKernel::on(cells[index], strains).unpack_strains(variables.data(), predicted);
    double largest = 0;
    for (Index k = 0; k < strains.size(); ++k)
      largest = std::max(largest, size_of(strains.pairs[k][0]) * size_of(strains.pairs[k][1]) *
                                    predicted.row(k).lpNorm<Eigen::Infinity>());
    return largest;
  }

  double
  Beam::element_turn(const unsigned int index, const std::span<const double> displacement) const
  {
    const BeamCell &cell = cells[index];
    const MatrixXd &present = kernel_on(cell, displacement.data()).present;
    const auto rate = [&](const Index mode)
    {
      // The rate in a plastic hinge is as large as the element lets it be, so there the mean
      // counts.
      const auto rates = present.middleRows<3>(3 * strains.derivative(mode)).colwise().norm();
      return follows_yielding() ? rates.dot(cell.unit->weights) : rates.maxCoeff();
    };
    return std::max(rate(1), rate(2)) * cell.length() / cell.n_elements;
  }

  Body::Condition
  Beam::inspect_cell(const unsigned int index, const std::span<const double> displacement) const
  {
    AssertIndexRange(index, cells.size());
    AssertDimension(displacement.size(), cells[index].n_nodes() * dofs_per_node());
    const BeamCell &cell = cells[index];
    const MatrixXd &present = kernel_on(cell, displacement.data()).present;

    for (Index q = 0; q < cell.n_points(); ++q)
    {
      // The volume ratio has the sign of (y_1 x y_2) . (y_0' + zeta1 y_1' + zeta2 y_2'), if extra
      // modes are left aside. That is linear over the section, so the outermost points decide.
      const auto vector = [&](const Index i) -> Eigen::Vector3d
      { return present.block<3, 1>(3 * i, q); };
      const Eigen::Vector3d normal =
        vector(BeamStrains::director(1)).cross(vector(BeamStrains::director(2)));
      const auto along_normal = [&](const Index mode)
      { return normal.dot(vector(strains.derivative(mode))); };
      const double on_axis = along_normal(0);
      const dealii::Point<2> slope(along_normal(1), along_normal(2));
      const std::shared_ptr<const SectionLaws> own = sections.laws_at(cell.arc_length(q));
      for (const dealii::Point<2> &zeta : own->outermost_points)
        if (!(on_axis + slope * zeta > 0))
          return Condition::inverted;
    }

    return judge_turn(index, element_turn(index, displacement));
  }

  Body::Condition
  Beam::judge_turn(const unsigned int index, const double turn) const
  {
    const double length = cells[index].length() / cells[index].n_elements;
    return ElementResolution{
      basis.degree(), turn, length / axis.length(),
      formulation == Formulation::displacement ? length / laws->principal_radii[0] : 0}
      .judge();
  }
} // namespace Tenon::internal
