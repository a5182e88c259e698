#include <tenon/base/exceptions.h>

#include "section/section_matrix.h"
#include "section/section_problem.h"

namespace Tenon::internal
{
  namespace
  {
    constexpr Index n_fields = SectionStrains::fields_per_node;

  } // namespace

  struct SectionProblem::Workspace
  {
    explicit Workspace(const SectionMesh &mesh)
      : matrix(mesh)
    {
    }

    SectionMatrix matrix;
    MatrixXd coupling;
    MatrixXd beam_part;

    MatrixXd strain_operator;
    MatrixXd stress_operator;
    MatrixXd cell_matrix;
  };

  SectionProblem::SectionProblem(const SectionStrains &strains)
    : strains(strains)
    , workspace(std::make_unique<Workspace>(*strains.mesh))
  {
  }

  SectionProblem::~SectionProblem() = default;

  void
  SectionProblem::assemble(const Vector3 &curvature, const VectorXd &e, const VectorXd &a) const
  {
    Workspace &w = *workspace;
    const Index n_strains = e.size();
    w.matrix.set_zero();
    w.coupling.setZero(a.size(), n_strains + 1);
    w.beam_part.setZero(n_strains, n_strains + 1);

    for (std::size_t index = 0; index < strains.mesh->cells.size(); ++index)
    {
      const SectionMesh::Cell &cell = strains.mesh->cells[index];
      strains.strain_operator(cell, curvature, w.strain_operator);
      const VectorXd point_strains = w.strain_operator * SectionStrains::cell_values(cell, e, a);

      // The stresses ride along as a last column, so one product gives tangent and residual.
      const Index n = w.strain_operator.cols();
      w.stress_operator.resize(w.strain_operator.rows(), n + 1);
      for (Index q = 0; q < length_of(cell.points); ++q)
      {
        const SectionMesh::Sample &point = cell.points[q];
        const double volume = point.area * SectionStrains::fibre_stretch(point.position, curvature);
        const Material::Response response =
          cell.material->respond(Voigt::strain_tensor(point_strains.segment<6>(6 * q)));
        const Voigt::Matrix tangent = volume * Voigt::tangent_matrix(response.tangent);
        for (Index column = 0; column < n; ++column)
          w.stress_operator.block<6, 1>(6 * q, column).noalias() =
            tangent * w.strain_operator.block<6, 1>(6 * q, column);
        w.stress_operator.block<6, 1>(6 * q, n) = volume * Voigt::stress_vector(response.stress);
      }
      w.cell_matrix.noalias() = w.strain_operator.transpose() * w.stress_operator;

      w.beam_part.leftCols(n_strains) += w.cell_matrix.topLeftCorner(n_strains, n_strains);
      w.beam_part.col(n_strains) += w.cell_matrix.col(n).head(n_strains);
      for (Index j = 0; j < length_of(cell.nodes); ++j)
      {
        const Index local = n_strains + n_fields * j;
        const Index global = n_fields * cell.nodes[j];
        w.coupling.block(global, 0, n_fields, n_strains) +=
          w.cell_matrix.block(local, 0, n_fields, n_strains);
        w.coupling.block<n_fields, 1>(global, n_strains) +=
          w.cell_matrix.block<n_fields, 1>(local, n);
      }
      w.matrix.add(index, w.cell_matrix.block(n_strains, n_strains, n - n_strains, n - n_strains));
    }

    // A spring on one node removes the constant warping, on which no load works.
    w.matrix.diagonal(SectionStrains::warping_field) *= 2;
  }

  SectionProblem::Condensed
  SectionProblem::condense(const Vector3 &curvature,
                           const MatrixXd &conditions,
                           const VectorXd &e,
                           const VectorXd &a,
                           const bool with_sensitivities) const
  {
    const std::lock_guard lock(workspace_mutex);
    Workspace &w = *workspace;
    assemble(curvature, e, a);
    if (!w.matrix.factorize())
      throw StepFailure("the material of a section has lost its stiffness");

    // With K_aa = F F^T, the conditions project F^-1 [K_ae r_a] off the span of F^-1 C. They are
    // few and dense, and would fill the matrix if they were built into the shape functions.
    const Index n_strains = e.size();
    MatrixXd solved(a.size(), n_strains + 1 + conditions.cols());
    solved << w.coupling, conditions;
    w.matrix.forward_solve(solved);
    const MatrixXd normals = solved.rightCols(conditions.cols()).colwise().normalized();
    MatrixXd free = solved.leftCols(n_strains + 1);
    free -= normals * solve_dense(normals.transpose() * normals, normals.transpose() * free);

    const MatrixXd condensed = w.beam_part - free.leftCols(n_strains).transpose() * free;
    const double correction_work = free.col(n_strains).squaredNorm();
    MatrixXd change = -free.rightCols(with_sensitivities ? n_strains + 1 : 1);
    w.matrix.backward_solve(change);

    const MatrixXd tangent = condensed.leftCols(n_strains);
    return {condensed.col(n_strains), (tangent + tangent.transpose()) / 2, change.rightCols<1>(),
            correction_work, change.leftCols(change.cols() - 1)};
  }
} // namespace Tenon::internal
