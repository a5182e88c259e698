#include "section/law/section_law.h"
#include "section/law/thermal_response.h"

namespace Tenon::internal
{
  namespace
  {
    dealii::SymmetricTensor<2, 3>
    thermal_strain(const SectionMesh::Cell &cell, const double rise)
    {
      return cell.region->filling.material->thermal_expansion * rise *
             dealii::unit_symmetric_tensor<3>();
    }

    /// Return a solution x of D x = r. D is only semidefinite, since free warping cancels some
    /// strains, and its rows have different units.
    VectorXd
    solve_semidefinite(const MatrixXd &D, const VectorXd &r, const VectorXd &sizes)
    {
      const MatrixXd scaled = sizes.asDiagonal() * D * sizes.asDiagonal();
      Eigen::CompleteOrthogonalDecomposition<MatrixXd> decomposition(D.rows(), D.cols());
      decomposition.setThreshold(1e-12);
      decomposition.compute(scaled);
      const VectorXd solution = decomposition.solve(VectorXd(sizes.cwiseProduct(r)));
      return sizes.cwiseProduct(solution);
    }

    /// For each beam strain, a size at which it strains the section's fibres by about 1.
    VectorXd
    sizes_of_strains(const SectionStrains &section)
    {
      const BeamStrains &strains = section.beam_strains;
      const VectorXd squares =
        (section.nodal_modes().transpose() * section.weighted_modes()).diagonal();
      const auto size_of = [&](const Index vector)
      {
        const Index mode = strains.mode_of(vector);
        return std::sqrt((strains.is_derivative(vector) ? squares[0] : squares[1] + squares[2]) /
                         squares[mode]);
      };
      VectorXd sizes(strains.size());
      for (Index k = 0; k < sizes.size(); ++k)
        sizes[k] = size_of(strains.pairs[k][0]) * size_of(strains.pairs[k][1]);
      return sizes;
    }
  } // namespace

  double
  largest_thermal_expansion(const SectionMesh &mesh)
  {
    double largest = 0;
    for (const auto &region : mesh.regions)
      largest = std::max(largest, std::abs(region->filling.material->thermal_expansion));
    return largest;
  }

  ThermalResponse::ThermalResponse(const SectionLaw &law,
                                   TemperatureProfile pattern,
                                   const bool is_linear)
    : law(law)
    , pattern(std::move(pattern))
  {
    const SectionMesh &mesh = *law.strains.mesh;
    const double expansion = mesh.regions[0]->filling.material->thermal_expansion;
    const auto expands_alike = [&](const auto &region)
    { return region->filling.material->thermal_expansion == expansion; };
    if (!is_linear || !law.isotropic || !std::ranges::all_of(mesh.regions, expands_alike))
    {
      solve_section();
      return;
    }

    // Every fibre grows freely. The directors carry the mean of the strain in the section's plane.
    const BeamStrains &strains = law.strains.beam_strains;
    const Matrix3 moments = mesh.weighted_moments();
    const dealii::Point<2> centroid(moments[0][1] / moments[0][0], moments[0][2] / moments[0][0]);
    const Index tangent = strains.derivative(0);
    free_strains.setZero(strains.size());
    free_strains[strains.between(tangent, tangent)] = expansion * this->pattern({});
    for (const Index a : {1, 2})
    {
      free_strains[strains.between(tangent, strains.derivative(a))] =
        expansion * (this->pattern(dealii::Point<2>::unit_vector(a - 1)) - this->pattern({}));
      free_strains[strains.between(a - 1, a - 1)] = expansion * this->pattern(centroid);
    }
  }

  void
  ThermalResponse::solve_section()
  {
    // The thermal strain E_T loads the beam strains and the parameters with int B^T C E_T dA.
    const SectionStrains &section = law.strains;
    const Index n_strains = section.beam_strains.size();
    const Index n_fields = section.fields_per_node;
    VectorXd on_strains = VectorXd::Zero(n_strains);
    VectorXd on_parameters = VectorXd::Zero(section.n_parameters());
    MatrixXd strain_operator;
    for (const SectionMesh::Cell &cell : section.mesh->cells)
    {
      section.strain_operator(cell, law.curvature, strain_operator);
      VectorXd stresses(strain_operator.rows());
      for (Index q = 0; q < length_of(cell.points); ++q)
      {
        const SectionMesh::Sample &point = cell.points[q];
        stresses.segment<6>(6 * q) =
          point.area * SectionStrains::fibre_stretch(point.position, law.curvature) *
          Voigt::stress_vector(cell.respond(point, {}).tangent *
                               thermal_strain(cell, pattern(point.position)));
      }
      const VectorXd loads = strain_operator.transpose() * stresses;
      on_strains += loads.head(n_strains);
      for (Index j = 0; j < length_of(cell.nodes); ++j)
        on_parameters.segment(n_fields * cell.nodes[j], n_fields) +=
          loads.segment(n_strains + n_fields * j, n_fields);
    }

    const SectionProblem problem(section);
    const MatrixXd conditions = section.orthogonality_conditions(law.curvature);
    const SectionProblem::Condensed at_rest = problem.condense(
      law.curvature, conditions, VectorXd::Zero(n_strains), VectorXd::Zero(on_parameters.size()));
    free_strains = solve_semidefinite(
      at_rest.tangent, on_strains + at_rest.sensitivities.transpose() * on_parameters,
      sizes_of_strains(section));
    parameters = problem.solve(conditions, on_parameters) + at_rest.sensitivities * free_strains;
  }

  std::array<dealii::SymmetricTensor<2, 3>, 2>
  ThermalResponse::state_at(const SectionMesh::Cell &cell, const std::size_t point) const
  {
    const SectionMesh::Sample &sample = cell.points[point];
    const dealii::SymmetricTensor<2, 3> thermal = thermal_strain(cell, pattern(sample.position));
    if (!has_stress())
      return {thermal, {}};
    MatrixXd strain_operator;
    law.strains.strain_operator({cell.region, cell.nodes, {sample}}, law.curvature,
                                strain_operator);
    const VectorXd values =
      strain_operator * law.strains.cell_values(cell, free_strains, parameters);
    const dealii::SymmetricTensor<2, 3> strain = Voigt::strain_tensor(values.head<6>());
    return {strain, cell.respond(sample, {}).tangent * (strain - thermal)};
  }
} // namespace Tenon::internal
