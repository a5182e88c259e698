#pragma once

#include <tenon/algebra/matrix_sum.h>

#include "algebra/bordered_solver.h"
#include "algebra/null_space.h"

namespace Tenon::internal
{
  /**
   * The reduced matrix Z^T K Z of Eq. (48) of the paper, in a form that does not copy K.
   *
   * Each stage of the null space turns a matrix A into the restriction of A + (A W + W^T A +
   * W^T A W) to the unknowns that remain. The correction in brackets has entries only next to
   * eliminated unknowns that depend on others. Most supports need none at all.
   *
   * An unknown u that depends on all nodes v of a face would make the correction dense among them.
   * Such an unknown can stay instead, with a multiplier m for its row u = W v:
   *
   *   [ A_vv  A_vu  W^T ] [ v ]   [ b ]
   *   [ A_uv  A_uu  -I  ] [ u ] = [ 0 ]
   *   [  W     -I    0  ] [ m ]   [ 0 ]
   *
   * This bordered system has the same solution v.
   */
  class ReducedMatrix
  {
  public:
    /// The matrix itself, however dense.
    ReducedMatrix(const Epetra_CrsMatrix &K, const NullSpace &null_space);

    /// The matrix with a border, if it needs one. @p is_shared tells the owned unknowns that belong
    /// to no body, which may have no stiffness but through the border.
    ReducedMatrix(const Epetra_CrsMatrix &K,
                  const NullSpace &null_space,
                  const std::function<bool(int)> &is_shared);

    /// Return K and the corrections, which stay valid as long as this object and K do.
    MatrixSum sum() const;

    /// The kept unknowns of the null space, with any u and m.
    Epetra_Map map;
    Border border;

  private:
    /// Apply one stage of the null space, unless @p W is null.
    void correct_for(const Epetra_CrsMatrix *W);

    /// Add the @p constraints, whose rows are those of the unknowns u, and their transpose.
    void add_border(const std::vector<const Epetra_CrsMatrix *> &constraints,
                    const std::function<bool(int)> &is_shared);

    std::vector<const Epetra_CrsMatrix *> terms;
    std::vector<std::unique_ptr<Epetra_CrsMatrix>> corrections;
  };
} // namespace Tenon::internal
