#pragma once

#include <tenon/algebra/null_space_solver.h>

#include "base/dense.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <Eigen/SparseCore>

namespace Tenon::Testing
{
  using Eigen::Index;
  using Eigen::MatrixXd;
  using Eigen::VectorXd;

  /// A matrix that every rank holds.
  using WholeMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

  /// Indices are dealt out in turn, so that every group spans ranks. A third rank gets none.
  inline dealii::IndexSet
  dealt_out(const Index size)
  {
    std::vector<unsigned int> ranks(dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD));
    std::iota(ranks.begin(), ranks.end(), 0);
    std::erase(ranks, 2);
    dealii::IndexSet owned(size);
    for (Index i = 0; i < size; ++i)
      if (ranks[i % ranks.size()] == dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD))
        owned.add_index(i);
    owned.compress();
    return owned;
  }

  inline void
  distribute(const WholeMatrix &whole, NullSpaceSolver::Matrix &matrix)
  {
    const dealii::IndexSet rows = dealt_out(whole.rows());
    const auto for_entries = [&](const auto &action)
    {
      for (const auto i : rows)
        for (WholeMatrix::InnerIterator entry(whole, i); entry; ++entry)
          action(i, entry.col(), entry.value());
    };
    dealii::TrilinosWrappers::SparsityPattern pattern(rows, dealt_out(whole.cols()),
                                                      MPI_COMM_WORLD);
    for_entries([&](unsigned int i, unsigned int j, double) { pattern.add(i, j); });
    pattern.compress();
    matrix.reinit(pattern);
    for_entries([&](unsigned int i, unsigned int j, double value) { matrix.add(i, j, value); });
    matrix.compress(dealii::VectorOperation::add);
  }

  inline NullSpaceSolver::Vector
  distribute(const VectorXd &dense)
  {
    NullSpaceSolver::Vector vector(dealt_out(dense.size()), MPI_COMM_WORLD);
    double *entry = vector.begin();
    for (const auto i : dealt_out(dense.size()))
      *entry++ = dense[i];
    return vector;
  }

  inline VectorXd
  collect(const NullSpaceSolver::Vector &vector)
  {
    VectorXd dense = VectorXd::Zero(vector.size());
    for (const auto i : vector.locally_owned_elements())
      dense[i] = vector[i];
    MPI_Allreduce(MPI_IN_PLACE, dense.data(), static_cast<int>(dense.size()), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
    return dense;
  }
} // namespace Tenon::Testing
