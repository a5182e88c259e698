#include <tenon/base/exceptions.h>

#include "section/law/section_matrix.h"
#include "section/law/section_problem.h"

namespace Tenon::internal
{
  /// The matrices of the last assembly. They are kept so that a nonlinear law, which assembles at
  /// every Gauss point of a beam, need not allocate them again.
  struct SectionProblem::Workspace
  {
    explicit Workspace(const SectionStrains &strains)
      : matrix(strains)
    {
    }

    /// K_aa with the springs, then [K_ae r_a] and [K_ee r_e].
    SectionMatrix matrix;
    MatrixXd coupling;
    MatrixXd beam_part;
    /// S, with a column per anchor, such that the springs have the stiffness S S^T.
    MatrixXd springs;

    MatrixXd strain_operator;
    MatrixXd stress_operator;
    MatrixXd cell_matrix;
  };

  SectionProblem::SectionProblem(const SectionStrains &strains)
    : strains(strains)
    , anchors(strains.anchors())
    , workspace(std::make_unique<Workspace>(strains))
  {
  }

  SectionProblem::~SectionProblem() = default;

  void
  SectionProblem::assemble(const Vector3 &curvature, const VectorXd &e, const VectorXd &a) const
  {
    AssertDimension(e.size(), strains.beam_strains.size());
    AssertDimension(a.size(), strains.n_parameters());
    Workspace &w = *workspace;
    const Index n_strains = e.size();
    const Index n_fields = strains.fields_per_node;
    w.matrix.set_zero();
    w.coupling.setZero(a.size(), n_strains + 1);
    w.beam_part.setZero(n_strains, n_strains + 1);

    for (std::size_t index = 0; index < strains.mesh->cells.size(); ++index)
    {
      const SectionMesh::Cell &cell = strains.mesh->cells[index];
      strains.strain_operator(cell, curvature, w.strain_operator);
      const VectorXd point_strains = w.strain_operator * strains.cell_values(cell, e, a);

      // With the strain operator B, the cell adds B^T [C B, S] times the volumes, for the
      // material's tangent C and stress S. So one product gives the tangent and the residual.
      const Index n = w.strain_operator.cols();
      w.stress_operator.resize(w.strain_operator.rows(), n + 1);
      for (Index q = 0; q < length_of(cell.points); ++q)
      {
        const SectionMesh::Sample &point = cell.points[q];
        const double volume = point.area * SectionStrains::fibre_stretch(point.position, curvature);
        const Material::Response response =
          cell.respond(point, Voigt::strain_tensor(point_strains.segment<6>(6 * q)));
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
        w.coupling.block(global, n_strains, n_fields, 1) +=
          w.cell_matrix.block(local, n, n_fields, 1);
      }
      w.matrix.add(index, w.cell_matrix.block(n_strains, n_strains, n - n_strains, n - n_strains));
    }

    // K_aa is singular, since some parameters move the section without straining it. A spring on
    // each anchor makes it definite, and solve() takes the springs' forces out again.
    w.springs.setZero(a.size(), length_of(anchors));
    for (Index i = 0; i < length_of(anchors); ++i)
    {
      w.springs(anchors[i], i) = std::sqrt(std::abs(w.matrix.diagonal(anchors[i])));
      w.matrix.diagonal(anchors[i]) *= 2;
    }
  }

  MatrixXd
  SectionProblem::solve(const MatrixXd &conditions, const MatrixXd &loads) const
  {
    AssertDimension(conditions.rows(), strains.n_parameters());
    AssertDimension(loads.rows(), strains.n_parameters());
    // Solve K_aa a + C lambda = loads with C^T a = 0. The factorized matrix is A = K_aa + S S^T.
    // With W = [C S], the solution is a = A^-1 (loads - W m), where
    //
    //   (W^T A^-1 W - diag(0, I)) m = W^T A^-1 loads.
    //
    // The conditions C are few and dense, and this keeps them out of the sparse matrix.
    const Workspace &w = *workspace;
    const Index n = conditions.cols() + w.springs.cols();
    MatrixXd columns(loads.rows(), n + loads.cols());
    columns << conditions, w.springs, loads;
    const MatrixXd solved = w.matrix.solve(columns);
    MatrixXd products = columns.leftCols(n).transpose() * solved;

    const VectorXd scaling = products.diagonal().cwiseSqrt().cwiseInverse();
    products.diagonal().tail(w.springs.cols()).array() -= 1;
    products = scaling.asDiagonal() * products;
    const MatrixXd multipliers =
      scaling.asDiagonal() *
      solve_dense(products.leftCols(n) * scaling.asDiagonal(), products.rightCols(loads.cols()));
    return solved.rightCols(loads.cols()) - solved.leftCols(n) * multipliers;
  }

  SectionProblem::Condensed
  SectionProblem::condense(const Vector3 &curvature,
                           const MatrixXd &conditions,
                           const VectorXd &e,
                           const VectorXd &a) const
  {
    Workspace &w = *workspace;
    assemble(curvature, e, a);
    if (!w.matrix.factorize())
      throw StepFailure("the material of a section has lost its stiffness");

    const Index n_strains = e.size();
    const MatrixXd change = -solve(conditions, w.coupling);
    const MatrixXd condensed = w.beam_part + w.coupling.leftCols(n_strains).transpose() * change;
    const MatrixXd tangent = condensed.leftCols(n_strains);
    return {condensed.col(n_strains), (tangent + tangent.transpose()) / 2, change.col(n_strains),
            std::abs(w.coupling.col(n_strains).dot(change.col(n_strains))),
            change.leftCols(n_strains)};
  }
} // namespace Tenon::internal
