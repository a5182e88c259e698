#pragma once

#include "algebra/solvers/mumps.h"
#include "algebra/solvers/sparse_cholesky.h"

namespace Tenon::internal
{
  /**
   * A direct solver for distributed positive definite matrices, which is faster than MUMPS alone.
   *
   * Each rank holds its rows of the lower triangle. Its inner unknowns are those that no row of a
   * later rank refers to, and it eliminates them by a local Cholesky factorization. The other
   * unknowns form the interface, and MUMPS solves for them with the sum of the ranks' Schur
   * complements. All calls are collective.
   */
  class Substructures
  {
  public:
    /// Factorize a symmetric matrix. Returns nothing if a local matrix is not positive definite, or
    /// if the interface is too large for this method. The owned rows of a @p border join the
    /// interface, but the unknowns that they refer to need not.
    std::optional<Inertia> factorize(const MatrixSum &matrix, const std::vector<int> &border = {});

    /// Replace this rank's part of a right-hand side by that of the solution.
    void solve(std::span<double> vector);

  private:
    /// Prepare for a new pattern. Returns false if the interface or a factor is too large.
    bool analyze(const NumberedEntries &entries);

    /// Sort the unknowns into inner ones and the interface. Returns false if the interface is too
    /// large.
    bool number_unknowns(const NumberedEntries &entries);

    /// List the rows and columns of this rank's Schur complement for MUMPS.
    void list_interface_entries();

    /// Hand the values to the local factorization, and return a fingerprint of their pattern. They
    /// are in their right places if that is the pattern that was analyzed.
    std::uint64_t fill(const NumberedEntries &entries);

    /// Return the row of the local matrix for a row or column @p number of the entries. The inner
    /// unknowns come first, and then the boundary.
    int local_index(int number) const;

    MPI_Comm communicator = MPI_COMM_NULL;

    /// A copy of the pattern would take as much memory as a slender frame's factor.
    std::optional<std::uint64_t> analyzed_fingerprint;

    /// For each piece of that pattern, the count of the entries before it, and last the total.
    std::vector<std::size_t> piece_starts;

    /// The number that the entries give to this rank's first row.
    int first_number = 1;
    int n_inner = 0;

    /// For each owned unknown, its row in the local matrix.
    std::vector<int> owned;

    /// The boundary is the part of the interface that this rank touches. These are the numbers of
    /// its unknowns in ascending order, and their places in the whole interface.
    std::vector<int> boundary;
    std::vector<int> boundary_places;
    int n_interface = 0;

    SparseCholesky cholesky;

    MatrixEntries interface;
    Mumps mumps;
  };
} // namespace Tenon::internal
