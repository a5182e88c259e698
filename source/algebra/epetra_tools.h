#pragma once

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_Vector.h>
#include <mpi.h>

#include <memory>
#include <span>
#include <vector>

namespace Tenon::internal
{
  /// Throw if an Epetra call returned an error, which is a negative code.
  void check_epetra(int code);

  MPI_Comm communicator_of(const Epetra_BlockMap &map);

  /// The map in which this rank holds the given global indices.
  Epetra_Map make_map(const std::vector<int> &indices, const Epetra_Comm &communicator);

  /// The stored entries of a local row, with columns as local indices of the column map.
  struct RowView
  {
    RowView(const Epetra_CrsMatrix &matrix, int row);

    std::vector<int> global_columns(const Epetra_CrsMatrix &matrix) const;

    std::span<const int> columns;
    std::span<const double> values;
  };

  /// The entries of a vector on the domain map at the columns that this rank's rows use.
  Epetra_Vector at_columns(const Epetra_CrsMatrix &matrix, const Epetra_Vector &vector);

  /// A copy on a map that has common indices on the same ranks. Other entries are zero.
  Epetra_Vector on_map(const Epetra_BlockMap &map, const Epetra_Vector &vector);

  /// A x, or A^T x.
  Epetra_Vector
  apply(const Epetra_CrsMatrix &matrix, const Epetra_Vector &x, bool transposed = false);

  /// A B. Stored zeros are kept, so the pattern does not depend on the values.
  std::unique_ptr<Epetra_CrsMatrix> multiply(const Epetra_CrsMatrix &a, const Epetra_CrsMatrix &b);
} // namespace Tenon::internal
