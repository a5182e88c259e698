#pragma once

#include <tenon/algebra/null_space_solver.h>

#include "algebra/epetra_tools.h"

namespace Tenon::internal
{
  /// The matrix [K G^T; G 0] over the independent rows of G, and vectors that match it.
  class SaddlePointSystem
  {
  public:
    SaddlePointSystem(const Epetra_CrsMatrix &K,
                      const Epetra_CrsMatrix &G,
                      const std::vector<RedundantRow> &redundant_rows);

    /// [r; -c].
    Epetra_Vector right_hand_side(const Epetra_Vector &r, const Epetra_Vector &c) const;

    void split(const Epetra_Vector &solution, Epetra_Vector &dx, Epetra_Vector &df) const;

    MatrixSum sum() const;

  private:
    const Epetra_CrsMatrix &K;
    /// [0 G^T; G 0].
    std::unique_ptr<Epetra_CrsMatrix> border;
    /// Local indices in G.
    std::vector<int> independent_rows;
  };
} // namespace Tenon::internal
