#pragma once

#include "base/sparse_cholesky.h"
#include "section/section_strains.h"

namespace Tenon::internal
{
  /**
   * The positive definite matrix of a section's enhanced parameters, and its factors.
   *
   * It is sparse, but on a coarse mesh the factor is so full that dense kernels are several times
   * faster, and a nonlinear material factorizes it at every Gauss point.
   */
  class SectionMatrix
  {
  public:
    explicit SectionMatrix(const SectionStrains &strains);

    void set_zero();

    /// Add the matrix of the cell with this index.
    void add(std::size_t cell, const Eigen::Ref<const MatrixXd> &cell_matrix);

    double &diagonal(Index i);

    /// False if the matrix is not positive definite.
    bool factorize();

    MatrixXd solve(MatrixXd columns) const;

  private:
    using SparseMatrix = Eigen::SparseMatrix<double>;

    void make_sparse_pattern();

    const SectionMesh &mesh;
    Index node_size;
    bool is_dense;
    MatrixXd dense;
    SparseMatrix sparse;
    SparseCholesky cholesky;
    bool has_full_pattern = false;

    /// For each cell and pair of its nodes, where their block starts within a column, or -1 above
    /// the diagonal.
    std::vector<std::vector<int>> block_positions;
  };
} // namespace Tenon::internal
