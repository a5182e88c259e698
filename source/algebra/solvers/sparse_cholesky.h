#pragma once

#include "algebra/solvers/supernodes.h"
#include "base/dense.h"
#include "base/memory.h"

#include <Eigen/SparseCore>

namespace Tenon::internal
{
  /**
   * A supernodal Cholesky factorization on one rank. Branches of the elimination tree, and the rows
   * of tall panels, are spread over the threads. Each entry takes its updates in a fixed order, so
   * neither the factor nor a solution depends on the number of threads.
   *
   * The last unknowns may be kept for a problem that couples several such matrices. condense() and
   * expand() do the two halves of a solve around the solution for the kept unknowns.
   */
  class SparseCholesky
  {
  public:
    using Matrix = Eigen::SparseMatrix<double>;

    /// Find an ordering, and take the memory. Returns false if the factor would be too large for
    /// 32-bit indices.
    bool analyze(int size, int n_kept, const TrianglePattern &pattern);

    /// Set the matrix to zero.
    void clear();

    /// Add to the matrix at the place of the given entry of the pattern.
    void
    add(const std::size_t entry, const double value)
    {
      values[places[entry]] += value;
    }

    std::size_t
    n_entries() const
    {
      return places.size();
    }

    /// Factorize what has been added. Returns false unless the block of the unknowns that are not
    /// kept is positive definite.
    bool factorize();

    /// The same steps for a matrix that is given as its lower triangle, of which nothing is kept.
    void analyze(const Matrix &lower);
    bool factorize(const Matrix &lower);

    /// Solve for each of the @p columns. Nothing may be kept.
    MatrixXd solve(MatrixXd columns) const;

    /// Return the lower triangle of the Schur complement on the kept unknowns, column by column.
    std::vector<double> complement() const;

    /// Eliminate forward in right-hand sides. Their rows for the kept unknowns then go with the
    /// Schur complement.
    void condense(MatrixXd &columns) const;

    /// Complete the solution, once those rows have been replaced by the kept unknowns.
    void expand(MatrixXd &columns) const;

  private:
    using Panel = Supernodes::Panel;
    using Branch = Supernodes::Branch;

    Eigen::Map<MatrixXd> block_of(const Panel &panel) const;
    bool factorize(const Panel &panel);

    /// Subtract the products of earlier panels from some rows of a panel.
    void update(const Panel &panel, int first_row, int n_rows);

    /// The two halves of a solve within one branch. The first returns what is still to be taken
    /// from the rows below the branch's root, which other branches share.
    MatrixXd condense(const Branch &branch, MatrixXd &columns) const;
    void expand(const Branch &branch, MatrixXd &columns) const;
    std::size_t branches_per_task() const;

    Supernodes supernodes;
    LargeArray values;
    std::vector<std::uint32_t> places;
  };
} // namespace Tenon::internal
