#include "section/law/free_section.h"

namespace Tenon::internal
{
  namespace
  {
    /// Small deformations of a member at one section, one per column.
    struct Deformations
    {
      MatrixXd beam_strains;
      MatrixXd displacements;
      /// The derivative of the displacements along the member.
      MatrixXd rates;
    };

    /// The virtual work of the stresses of some Deformations.
    struct Work
    {
      /// The forces that are conjugate to each of the three parts of a deformation.
      Deformations forces;
      /// Entry (i, j) is the work of the stresses of deformation j on the strains of deformation i.
      MatrixXd mutual;
    };

    Work
    work_of(const SectionStrains &strains, const Deformations &given)
    {
      const Index n = given.beam_strains.cols();
      const Index n_strains = given.beam_strains.rows();
      Work work{{MatrixXd::Zero(n_strains, n), MatrixXd::Zero(strains.n_parameters(), n),
                 MatrixXd::Zero(strains.n_parameters(), n)},
                MatrixXd::Zero(n, n)};
      // The rates of the three displacements add to the strains 13, 23 and 33.
      const std::array<Index, 3> axial = {4, 5, 2};
      MatrixXd B;
      for (const SectionMesh::Cell &cell : strains.mesh->cells)
      {
        strains.strain_operator(cell, {}, B);
        MatrixXd strain = B * strains.cell_values(cell, given.beam_strains, given.displacements);
        MatrixXd stress(strain.rows(), n);
        for (Index q = 0; q < length_of(cell.points); ++q)
        {
          const SectionMesh::Sample &point = cell.points[q];
          auto point_strain = strain.middleRows<6>(6 * q);
          for (std::size_t i = 0; i < cell.nodes.size(); ++i)
            point_strain(axial, Eigen::all) +=
              point.values[i] * given.rates.middleRows<3>(3L * cell.nodes[i]);
          const Material::Response response = cell.respond(point, {});
          stress.middleRows<6>(6 * q) =
            point.area * Voigt::tangent_matrix(response.tangent) * point_strain;
          for (std::size_t i = 0; i < cell.nodes.size(); ++i)
            work.forces.rates.middleRows<3>(3L * cell.nodes[i]) +=
              point.values[i] * stress.middleRows<6>(6 * q)(axial, Eigen::all);
        }

        const MatrixXd forces = B.transpose() * stress;
        work.forces.beam_strains += forces.topRows(n_strains);
        for (Index i = 0; i < length_of(cell.nodes); ++i)
          work.forces.displacements.middleRows<3>(3L * cell.nodes[i]) +=
            forces.middleRows<3>(n_strains + 3 * i);
        work.mutual += strain.transpose() * stress;
      }
      return work;
    }
  } // namespace

  FreeSection::FreeSection(const SectionMesh &mesh)
    : strains(std::make_shared<SectionMesh>(mesh.linearized()), Enhancement::displacements)
    , problem(strains)
    , conditions(strains.rigid_conditions({}))
    , at_rest(problem.condense({},
                               conditions,
                               VectorXd::Zero(strains.beam_strains.size()),
                               VectorXd::Zero(strains.n_parameters())))
  {
  }

  MatrixXd
  FreeSection::solve(const MatrixXd &loads) const
  {
    return problem.solve(conditions, loads);
  }

  MatrixXd
  flexure_compliance(const SectionMesh &mesh)
  {
    const FreeSection section(mesh);
    const MatrixXd &sensitivities = section.at_rest.sensitivities;
    const MatrixXd U = section.strains.beam_strains.classical();
    const MatrixXd compliance = inverse_of_definite(U.transpose() * section.at_rest.tangent * U);

    // Column k belongs to a unit of the k-th resultant. Equilibrium gives M1' = V2 and M2' = -V1,
    // so the derivative of each solution along the member is a state of pure bending.
    MatrixXd moment_rates = MatrixXd::Zero(6, 6);
    moment_rates(3, 1) = 1;
    moment_rates(4, 0) = -1;
    const MatrixXd bending = U * compliance * moment_rates;
    const MatrixXd none = MatrixXd::Zero(sensitivities.rows(), 6);
    const MatrixXd stress_rates =
      work_of(section.strains, {bending, sensitivities * bending, none}).forces.rates;

    // The change of the stresses along the member loads the section. Solve for the displacements
    // under that load, then add the beam strains that restore the unit resultants. The mutual work
    // of these solutions is their compliance.
    Deformations exact{MatrixXd::Zero(U.rows(), 6), none, sensitivities * bending};
    exact.displacements =
      section.solve(stress_rates - work_of(section.strains, exact).forces.displacements);
    const MatrixXd carried = U.transpose() * work_of(section.strains, exact).forces.beam_strains;
    exact.beam_strains = U * compliance * (MatrixXd::Identity(6, 6) - carried);
    exact.displacements += sensitivities * exact.beam_strains;
    return work_of(section.strains, exact).mutual - compliance;
  }
} // namespace Tenon::internal
