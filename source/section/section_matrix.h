#pragma once

#include "section/section_strains.h"

#include <Eigen/SparseCholesky>

namespace Tenon::internal
{
  /**
   * The positive definite matrix of a section's enhanced parameters, and its factors F F^T.
   *
   * It is sparse, but on a coarse mesh the factor is so full that dense kernels are several times
   * faster, and a nonlinear material factorizes it at every Gauss point.
   */
  class SectionMatrix
  {
  public:
    explicit SectionMatrix(const SectionMesh &mesh);

    void set_zero();

    /// Add the matrix of the cell with this index.
    void add(std::size_t cell, const Eigen::Ref<const MatrixXd> &cell_matrix);

    double &diagonal(Index i);

    /// False if the matrix is not positive definite.
    bool factorize();

    /// Multiply by F^-1, or by F^-T, in place.
    void forward_solve(MatrixXd &columns) const;
    void backward_solve(MatrixXd &columns) const;

  private:
    using SparseMatrix = Eigen::SparseMatrix<double>;

    void make_sparse_pattern();

    const SectionMesh &mesh;
    bool is_dense;
    MatrixXd dense;
    SparseMatrix sparse;
    Eigen::SimplicialLLT<SparseMatrix> cholesky;

    /// For each cell and pair of its nodes, where their block starts within a column, or -1 above
    /// the diagonal.
    std::vector<std::vector<Index>> block_positions;
  };
} // namespace Tenon::internal
