#pragma once

#include "algebra/group_elimination.h"

namespace Tenon::internal
{
  /**
   * A basis Z of the null space of G and a right inverse Y of its independent rows, in two stages.
   *
   * Leaf groups can be solved for unknowns that are not shared, and no other row touches those
   * unknowns. The remaining rows form the core groups, which may eliminate any unknown. Hence
   * Z = Z_leaf Z_core and Y = Y_leaf + Z_leaf Y_core.
   */
  class NullSpace
  {
  public:
    /// Detect the rank. @p signed_scales is negative at shared unknowns.
    NullSpace(const Epetra_CrsMatrix &G, const Epetra_Vector &signed_scales);

    /// Follow new values of G, whose pattern and rank are as before.
    void update(const Epetra_CrsMatrix &G);

    /// Z. Its columns keep the global indices of the unknowns that remain.
    const Epetra_CrsMatrix &basis() const;

    /// Y c.
    Epetra_Vector apply_right_inverse(const Epetra_Vector &c) const;

    /// Y^T r.
    Epetra_Vector apply_transposed_right_inverse(const Epetra_Vector &r) const;

    int rank = 0;
    std::vector<RedundantRow> redundant_rows;

  private:
    struct Stage
    {
      void
      detect(const Epetra_CrsMatrix &G, std::vector<int> rows, const Epetra_Vector &signed_scales);
      void update(const Epetra_CrsMatrix &G);

      /// @p remaining lists the owned unknowns on which Z is the identity.
      void build_matrices(const Epetra_CrsMatrix &G,
                          const std::vector<int> &remaining,
                          const Epetra_Map &domain);

      std::vector<int> eliminated() const;

      std::unique_ptr<RowGroups> row_groups;
      std::vector<GroupElimination> groups;
      std::unique_ptr<Epetra_CrsMatrix> Z;
      std::unique_ptr<Epetra_CrsMatrix> Y;
    };

    void build_matrices(const Epetra_CrsMatrix &G);

    Stage leaves;
    Stage core;
    std::unique_ptr<Epetra_CrsMatrix> Z;
  };
} // namespace Tenon::internal
