#pragma once

#include <tenon/algebra/matrix_sum.h>

#include "algebra/epetra_tools.h"

namespace Tenon::internal
{
  /**
   * Z^T K Z. With W for the rows of Z that are not rows of the identity, it is what remains of
   * K + K W + W^T K + W^T K W, and all terms but the first are thin.
   */
  class ReducedMatrix
  {
  public:
    ReducedMatrix(const Epetra_CrsMatrix &K, const Epetra_CrsMatrix &Z);

    MatrixSum sum() const;

  private:
    const Epetra_CrsMatrix &K;
    Epetra_Map map;
    std::unique_ptr<Epetra_CrsMatrix> right;
    std::unique_ptr<Epetra_CrsMatrix> left;
    std::unique_ptr<Epetra_CrsMatrix> both;
  };
} // namespace Tenon::internal
