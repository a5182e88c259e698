#include <tenon/base/exceptions.h>

#include "section/section_problem.h"

#include <Eigen/SparseCholesky>

namespace Tenon::internal
{
  namespace
  {
    constexpr Index n_fields = SectionStrains::fields_per_node;
    using SparseMatrix = Eigen::SparseMatrix<double>;
  } // namespace

  struct SectionProblem::Workspace
  {
    /// The blocks of nodes in the lower triangle.
    SparseMatrix matrix;
    /// For each cell and pair of its nodes, the place of their block in its first column, or -1.
    std::vector<int> block_positions;
    Eigen::SimplicialLLT<SparseMatrix> cholesky;

    MatrixXd coupling;
    MatrixXd beam_part;

    MatrixXd strain_operator;
    MatrixXd stress_operator;
    MatrixXd cell_matrix;
  };

  SectionProblem::SectionProblem(const SectionStrains &strains)
    : strains(strains)
    , workspace(std::make_unique<Workspace>())
  {
    std::vector<std::vector<unsigned int>> later_neighbors(strains.mesh->node_positions.size());
    for (const SectionMesh::Cell &cell : strains.mesh->cells)
      for (const unsigned int column : cell.nodes)
        std::ranges::copy_if(cell.nodes, std::back_inserter(later_neighbors[column]),
                             [=](unsigned int row) { return row >= column; });

    SparseMatrix &matrix = workspace->matrix;
    matrix.resize(strains.n_parameters(), strains.n_parameters());
    Index column = 0;
    for (std::vector<unsigned int> &rows : later_neighbors)
    {
      std::ranges::sort(rows);
      rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
      for (Index field = 0; field < n_fields; ++field, ++column)
      {
        matrix.startVec(column);
        for (const unsigned int row : rows)
          for (Index f = 0; f < n_fields; ++f)
            matrix.insertBack(n_fields * row + f, column) = 0;
      }
    }
    matrix.finalize();
    workspace->cholesky.analyzePattern(matrix);

    for (const SectionMesh::Cell &cell : strains.mesh->cells)
      for (const unsigned int node : cell.nodes)
        for (const unsigned int row : cell.nodes)
        {
          const std::vector<unsigned int> &rows = later_neighbors[node];
          workspace->block_positions.push_back(
            row < node ?
              -1 :
              static_cast<int>(n_fields * (std::ranges::lower_bound(rows, row) - rows.begin())));
        }
  }

  SectionProblem::~SectionProblem() = default;

  void
  SectionProblem::assemble(const Vector3 &curvature, const VectorXd &e, const VectorXd &a) const
  {
    Workspace &w = *workspace;
    const Index n_strains = e.size();
    w.matrix.coeffs().setZero();
    w.coupling.setZero(a.size(), n_strains + 1);
    w.beam_part.setZero(n_strains, n_strains + 1);

    const int *position = w.block_positions.data();
    for (const SectionMesh::Cell &cell : strains.mesh->cells)
    {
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
        for (Index i = 0; i < length_of(cell.nodes); ++i, ++position)
          for (Index f = 0; f < n_fields && *position >= 0; ++f)
            Eigen::Vector4d::Map(w.matrix.valuePtr() + w.matrix.outerIndexPtr()[global + f] +
                                 *position) +=
              w.cell_matrix.block<n_fields, 1>(n_strains + n_fields * i, local + f);
      }
    }

    // A spring on one node removes the constant warping, on which no load works.
    w.matrix.coeffRef(SectionStrains::warping_field, SectionStrains::warping_field) *= 2;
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
    w.cholesky.factorize(w.matrix);
    if (w.cholesky.info() != Eigen::Success)
      throw StepFailure("the material of a section has lost its stiffness");

    // With K_aa = L L^T, the conditions project L^-1 [K_ae r_a] off the span of L^-1 C. They are
    // few and dense, and would fill the matrix if they were built into the shape functions.
    const Index n_strains = e.size();
    MatrixXd solved(a.size(), n_strains + 1 + conditions.cols());
    solved << w.coupling, conditions;
    solved = w.cholesky.permutationP() * solved;
    w.cholesky.matrixL().solveInPlace(solved);
    const MatrixXd normals = solved.rightCols(conditions.cols()).colwise().normalized();
    MatrixXd free = solved.leftCols(n_strains + 1);
    free -= normals * solve_dense(normals.transpose() * normals, normals.transpose() * free);

    const MatrixXd condensed = w.beam_part - free.leftCols(n_strains).transpose() * free;
    const double correction_work = free.col(n_strains).squaredNorm();
    MatrixXd change = -free.rightCols(with_sensitivities ? n_strains + 1 : 1);
    w.cholesky.matrixU().solveInPlace(change);
    change = w.cholesky.permutationPinv() * change;

    const MatrixXd tangent = condensed.leftCols(n_strains);
    return {condensed.col(n_strains), (tangent + tangent.transpose()) / 2, change.rightCols<1>(),
            correction_work, change.leftCols(change.cols() - 1)};
  }
} // namespace Tenon::internal
