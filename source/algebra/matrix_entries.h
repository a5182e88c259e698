#pragma once

#include <tenon/algebra/matrix_sum.h>

#include <mpi.h>

#include <cstddef>

namespace Tenon::internal
{
  /// This rank's entries of a MatrixSum, numbered from 1 in the order of the ranks. Entries at one
  /// place add up.
  class MatrixEntries
  {
  public:
    /**
     * Copy them, or the lower triangle. True if the pattern is as before on all ranks. Throws a
     * StepFailure if a value is not finite. Collective.
     */
    bool copy_from(const MatrixSum &matrix, bool symmetric);

    MPI_Comm communicator = MPI_COMM_NULL;
    /// For each rank, the number of its rows and of those before.
    std::vector<int> sizes;
    std::vector<int> starts;

    std::vector<int> rows;
    std::vector<int> columns;
    std::vector<double> values;

  private:
    void copy_term(const Epetra_CrsMatrix &term, const Epetra_Vector &numbers, bool symmetric);
    void put(int row, int column, double value);
    void forget_entries_not_copied();

    std::size_t n_copied = 0;
    bool is_pattern_changed = true;
  };
} // namespace Tenon::internal
