#pragma once

#include <vector>

class Epetra_CrsMatrix;
class Epetra_Map;
class Epetra_Vector;

namespace Tenon
{
  /**
   * A distributed square matrix that is given as a sum of terms and is never added up. The tangent
   * of a solid is so large that a copy with a few rows changed would cost as much as its
   * factorization.
   *
   * Only the rows and columns whose global indices are in the map belong to the matrix. These
   * indices need not be contiguous, but each must lie on the same rank in the map and in the row
   * and domain maps of all terms.
   */
  struct MatrixSum
  {
    /// Multiply the matrix, or its transpose, by a vector on the map. The call is collective.
    Epetra_Vector apply(const Epetra_Vector &x, bool transposed = false) const;

    /// The global indices of the rows and columns, with their distribution over the ranks.
    const Epetra_Map &map;

    /// The matrices that are summed. The caller keeps them alive.
    std::vector<const Epetra_CrsMatrix *> terms;
  };
} // namespace Tenon
