#pragma once

#include <tenon/algebra/null_space_solver.h>

#include "algebra/group_elimination.h"

#include <Epetra_Import.h>

namespace Tenon::internal
{
  /**
   * A basis Z of the null space of G, and a right inverse Y of the independent rows of G. They are
   * the matrices of Eqs. (45) and (47) of the paper, but are found in two stages, which keeps the
   * factorizations small however many members meet at a joint.
   *
   * First, rows are grouped by the unknowns that they have in common, not counting shared unknowns
   * such as those of joints. A group that has full rank in its unshared unknowns is a leaf, and
   * eliminates some of them. An ordinary link is a leaf. Second, the remaining rows, such as
   * supports and ties, are grouped by all their unknowns and may eliminate any of them. These
   * groups are the core, and only they can have redundant rows.
   *
   * No row of the core touches an unknown that a leaf eliminates. Hence Z = Z_leaf Z_core and Y =
   * Y_leaf + Z_leaf Y_core. Each stage's Z is I + W on the unknowns that it keeps, where W has rows
   * only for those that it eliminates. All calls are collective.
   */
  class NullSpace
  {
  public:
    /// Detect the rank of @p G, and eliminate. @p signed_scales holds the typical size of each
    /// unknown, with a negative sign for shared unknowns. See update() for @p needs_basis.
    NullSpace(const Epetra_CrsMatrix &G, const Epetra_Vector &signed_scales, bool needs_basis);

    /**
     * Eliminate for new values of G, whose rank must be as before. Returns false if its pattern has
     * changed, which takes a new object.
     *
     * Unless the caller @p needs_basis, Z and Y are given up for good once Z would be dense, as it
     * is for a long linkage.
     */
    bool update(const Epetra_CrsMatrix &G, bool needs_basis);

    /// Return whether Z and Y exist. The functions below need them.
    bool has_basis() const;

    /// Return the unknowns that are not eliminated, which are the columns of Z.
    const Epetra_Map &kept() const;

    /// Return W, first for the leaves and then for the core. It is null if it has no entries.
    std::array<const Epetra_CrsMatrix *, 2> dependences() const;

    /// Return Z y, and Z^T r.
    Epetra_Vector apply_basis(const Epetra_Vector &y) const;
    Epetra_Vector apply_transposed_basis(Epetra_Vector r) const;

    /// Return Y c, which is the particular solution of Eq. (47) of the paper with its sign
    /// reversed.
    Epetra_Vector apply_right_inverse(const Epetra_Vector &c) const;

    /// Return Y^T r. These are the multipliers that balance the forces r, by Eq. (50) of the paper.
    Epetra_Vector apply_transposed_right_inverse(Epetra_Vector r) const;

    /// Return the independent rows that any of the redundant @p rows is a combination of, in
    /// ascending order. All ranks give the same rows, and get the same.
    std::vector<unsigned int> sources_of(std::vector<unsigned int> rows) const;

    /// Fill in RedundantRow::depends_on for all redundant rows.
    void list_dependences();

    /// The number of independent rows of G, and the other rows in ascending order. Both are the
    /// same on all ranks.
    int rank = 0;
    std::vector<RedundantRow> redundant_rows;

  private:
    /// The groups of the leaves or of the core.
    struct Stage
    {
      /// Group the given local rows of G, and find the rank of each group.
      Stage(const Epetra_CrsMatrix &G, std::vector<int> rows, const Epetra_Vector &signed_scales);

      /// Eliminate in the groups whose values have changed. Returns false if one of this rank's
      /// gives up. The call does not communicate.
      bool eliminate(bool needs_basis);

      /// Assemble W if an elimination has changed on any rank.
      void collect(const Epetra_Map &unknowns);

      /// Add W x, or W^T x, to @p x.
      void add_dependence(Epetra_Vector &x, bool transposed) const;

      /// Add Y c to @p x, and Y^T r to @p f.
      void add_solution(const Epetra_Vector &c, Epetra_Vector &x) const;
      void add_transposed_solution(const Epetra_Vector &r, Epetra_Vector &f) const;

      RowGroups row_groups;
      std::vector<std::unique_ptr<GroupElimination>> eliminations;

      /// These bring the entries of vectors to the rows and the columns of this rank's groups.
      Epetra_Import to_rows;
      Epetra_Import to_columns;

      /// The eliminated unknowns by their places among those columns, the matrix W, and whether
      /// they are those of the present eliminations.
      std::vector<int> eliminated;
      std::unique_ptr<Epetra_CrsMatrix> dependence;
      bool is_collected = false;
    };

    void eliminate(bool needs_basis);
    void find_kept();

    Epetra_Map unknowns;
    Epetra_Map equations;
    std::unique_ptr<Stage> leaves;
    std::unique_ptr<Stage> core;
    bool is_given_up = false;

    /// The unknowns that are kept, their places among all, and what the stages had eliminated when
    /// they were found.
    std::unique_ptr<Epetra_Map> kept_map;
    std::vector<int> kept_places;
    std::array<std::vector<int>, 2> known_eliminated;
  };
} // namespace Tenon::internal
