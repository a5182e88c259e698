#pragma once

#include <vector>

class Epetra_CrsMatrix;
class Epetra_Map;
class Epetra_Vector;

namespace Tenon
{
  /**
   * A distributed square matrix as a sum of terms, of which only the rows and columns in a map
   * count. The tangent of a solid is so large that a copy with a few rows changed would cost as
   * much as its factorization.
   *
   * The map's global indices are arbitrary. Each is on the same rank in all row and domain maps.
   */
  struct MatrixSum
  {
    /// The product with a vector on the map, by the matrix or its transpose.
    Epetra_Vector apply(const Epetra_Vector &x, bool transposed = false) const;

    const Epetra_Map &map;
    std::vector<const Epetra_CrsMatrix *> terms;
  };
} // namespace Tenon
