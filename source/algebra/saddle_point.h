#pragma once

#include <tenon/algebra/null_space_solver.h>

#include "algebra/epetra_tools.h"

namespace Tenon::internal
{
  /// The system of Eq. (36) of the paper as it stands, with the matrix [K G^T; G 0], but without
  /// the redundant rows of G. Each rank holds its unknowns first, and then its multipliers.
  class SaddlePointSystem
  {
  public:
    /// @p redundant_rows must be in ascending order, and @p K must outlive the object.
    SaddlePointSystem(const Epetra_CrsMatrix &K,
                      const Epetra_CrsMatrix &G,
                      const std::vector<RedundantRow> &redundant_rows);

    /// Return the vector [r; -c], without the redundant rows of c.
    Epetra_Vector right_hand_side(const Epetra_Vector &r, const Epetra_Vector &c) const;

    /// Split a solution into the unknowns and the multipliers. Those of redundant rows are zero.
    void split(const Epetra_Vector &solution, Epetra_Vector &dx, Epetra_Vector &df) const;

    MatrixSum sum() const;

  private:
    const Epetra_CrsMatrix &K;

    /// The matrix [0 G^T; G 0], which is added to K.
    std::unique_ptr<Epetra_CrsMatrix> border;

    /// The local indices of the rows of G that are kept.
    std::vector<int> independent_rows;
  };
} // namespace Tenon::internal
