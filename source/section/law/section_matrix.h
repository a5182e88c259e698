#pragma once

#include "algebra/solvers/sparse_cholesky.h"
#include "section/law/section_strains.h"

namespace Tenon::internal
{
  /**
   * Holds and factorizes the positive definite matrix of a section's enhanced parameters.
   *
   * The matrix is sparse. On a coarse mesh, however, its factor is so full that dense kernels are
   * several times faster, which matters since a curved member factorizes it at every Gauss point.
   */
  class SectionMatrix
  {
  public:
    explicit SectionMatrix(const SectionStrains &strains);

    void set_zero();

    /// Add the matrix of the cell with this index.
    void add(std::size_t cell, const Eigen::Ref<const MatrixXd> &cell_matrix);

    double &diagonal(Index i);

    /// Returns false if the matrix is not positive definite.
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
    /// Whether the Cholesky solver has analyzed the unpruned pattern, which it can then reuse.
    bool has_full_pattern = false;

    /// For each cell and pair of its nodes, where their block starts within a column, or -1 above
    /// the diagonal.
    std::vector<std::vector<int>> block_positions;
  };

  /// SparseCholesky::analyze() for one thread at a time, since METIS has a global state.
  void analyze_in_turn(SparseCholesky &cholesky, const SparseCholesky::Matrix &lower);
} // namespace Tenon::internal
