#pragma once

#include <tenon/algebra/matrix_sum.h>

#include "algebra/null_space.h"

namespace Tenon::internal
{
  /**
   * The reduced matrix Z^T K Z of Eq. (48) of the paper, in a form that does not copy K.
   *
   * Each stage of the null space turns a matrix A into the restriction of A + (A W + W^T A +
   * W^T A W) to the unknowns that remain. The correction in brackets has entries only next to
   * eliminated unknowns that depend on others. Most supports need none at all.
   */
  class ReducedMatrix
  {
  public:
    ReducedMatrix(const Epetra_CrsMatrix &K, const NullSpace &null_space);

    /// Return K and the corrections, which stay valid as long as this object and K do.
    MatrixSum sum() const;

  private:
    Epetra_Map map;
    std::vector<const Epetra_CrsMatrix *> terms;
    std::vector<std::unique_ptr<Epetra_CrsMatrix>> corrections;
  };
} // namespace Tenon::internal
