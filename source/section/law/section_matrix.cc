#include "section/law/section_matrix.h"

#include <mutex>
#include <utility>

extern "C" void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info);

namespace Tenon::internal
{
  namespace
  {
    /// Up to this many parameters, the matrix is stored and factorized as a dense one.
    constexpr Index largest_dense_size = 280;

  } // namespace

  void
  analyze_in_turn(SparseCholesky &cholesky, const SparseCholesky::Matrix &lower)
  {
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    cholesky.analyze(lower);
  }

  SectionMatrix::SectionMatrix(const SectionStrains &strains)
    : mesh(*strains.mesh)
    , node_size(strains.fields_per_node)
    , is_dense(strains.n_parameters() <= largest_dense_size)
  {
    const Index size = strains.n_parameters();
    if (is_dense)
      dense.resize(size, size);
    else
    {
      sparse.resize(size, size);
      make_sparse_pattern();
    }

    const auto position = [&](const Index row, const Index column)
    {
      return is_dense ?
               row :
               &sparse.coeffRef(row, column) - (sparse.valuePtr() + sparse.outerIndexPtr()[column]);
    };
    for (const SectionMesh::Cell &cell : mesh.cells)
    {
      block_positions.emplace_back();
      for (const unsigned int column : cell.nodes)
        for (const unsigned int row : cell.nodes)
          block_positions.back().push_back(
            row < column ? -1 : static_cast<int>(position(node_size * row, node_size * column)));
    }
  }

  void
  SectionMatrix::make_sparse_pattern()
  {
    std::vector<std::vector<unsigned int>> later_neighbors(mesh.node_positions.size());
    for (const SectionMesh::Cell &cell : mesh.cells)
      for (const unsigned int column : cell.nodes)
        std::ranges::copy_if(cell.nodes, std::back_inserter(later_neighbors[column]),
                             [=](unsigned int row) { return row >= column; });

    Index column = 0;
    for (std::vector<unsigned int> &rows : later_neighbors)
    {
      std::ranges::sort(rows);
      rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
      for (Index field = 0; field < node_size; ++field, ++column)
      {
        sparse.startVec(column);
        for (const unsigned int row : rows)
          for (Index f = 0; f < node_size; ++f)
            sparse.insertBack(node_size * row + f, column) = 0;
      }
    }
    sparse.finalize();
  }

  void
  SectionMatrix::set_zero()
  {
    if (is_dense)
      dense.setZero();
    else
      sparse.coeffs().setZero();
  }

  void
  SectionMatrix::add(const std::size_t cell, const Eigen::Ref<const MatrixXd> &cell_matrix)
  {
    AssertIndexRange(cell, mesh.cells.size());
    AssertDimension(cell_matrix.cols(), node_size * length_of(mesh.cells[cell].nodes));
    const std::vector<unsigned int> &nodes = mesh.cells[cell].nodes;
    for (Index j = 0; j < cell_matrix.cols(); ++j)
    {
      const Index global = node_size * nodes[j / node_size] + j % node_size;
      double *column =
        is_dense ? &dense(0, global) : sparse.valuePtr() + sparse.outerIndexPtr()[global];
      const int *positions = &block_positions[cell][j / node_size * nodes.size()];
      for (Index i = 0; i < length_of(nodes); ++i)
        for (Index f = 0; f < node_size && positions[i] >= 0; ++f)
          column[positions[i] + f] += cell_matrix(node_size * i + f, j);
    }
  }

  double &
  SectionMatrix::diagonal(const Index i)
  {
    return is_dense ? dense(i, i) : sparse.coeffRef(i, i);
  }

  bool
  SectionMatrix::factorize()
  {
    if (!is_dense)
    {
      // A linear law is factorized only once for each curvature, and its fields are often
      // uncoupled. So it pays to drop the zeros and analyze the pattern anew.
      const SparseMatrix pruned = mesh.is_linear() ? SparseMatrix(sparse.pruned()) : SparseMatrix();
      const SparseMatrix &lower = mesh.is_linear() ? pruned : sparse;
      if (!std::exchange(has_full_pattern, !mesh.is_linear()))
        analyze_in_turn(cholesky, lower);
      return cholesky.factorize(lower);
    }
    const auto n = static_cast<int>(dense.rows());
    int info = 0;
    dpotrf_("L", &n, dense.data(), &n, &info);
    return info == 0;
  }

  MatrixXd
  SectionMatrix::solve(MatrixXd columns) const
  {
    if (!is_dense)
      return cholesky.solve(columns);
    dense.triangularView<Eigen::Lower>().solveInPlace(columns);
    dense.triangularView<Eigen::Lower>().transpose().solveInPlace(columns);
    return columns;
  }
} // namespace Tenon::internal
