#pragma once

#include "algebra/sparse_rows.h"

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

  /// Return the MPI communicator over which a map is distributed.
  MPI_Comm communicator_of(const Epetra_BlockMap &map);

  /// Create the map in which this rank holds the given global indices. The call is collective.
  Epetra_Map make_map(const std::vector<int> &indices, const Epetra_Comm &communicator);

  /// The stored entries of a local row, with columns as local indices of the column map.
  struct RowView
  {
    RowView(const Epetra_CrsMatrix &matrix, int row);

    std::span<const int> columns;
    std::span<const double> values;
  };

  /// Import a vector from the domain map of @p matrix to its column map, so that this rank has the
  /// entries that its rows refer to. The call is collective.
  Epetra_Vector at_columns(const Epetra_CrsMatrix &matrix, const Epetra_Vector &vector);

  /// Copy a vector to another map without communication, so indices that the two maps share must
  /// lie on the same ranks. Entries that @p vector lacks are zero.
  Epetra_Vector on_map(const Epetra_BlockMap &map, const Epetra_Vector &vector);

  /// Return the product A x, or A^T x.
  Epetra_Vector
  apply(const Epetra_CrsMatrix &matrix, const Epetra_Vector &x, bool transposed = false);

  /// Send each of the @p entries to the rank that owns its row in @p map, and return what arrives.
  /// The call is collective.
  std::vector<Triplet> send_to_owners(std::vector<Triplet> entries, const Epetra_Map &map);

  /// Return the square matrix on @p map that is the sum of the @p entries of all ranks. Zeros are
  /// stored too. The call is collective.
  std::unique_ptr<Epetra_CrsMatrix> assemble_matrix(std::vector<Triplet> entries,
                                                    const Epetra_Map &map);
} // namespace Tenon::internal
