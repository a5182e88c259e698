#pragma once

#include "algebra/group_elimination.h"
#include "base/dense.h"

namespace Tenon::internal
{
  /// The elimination of a small or full group. One QR factorization with pivoting finds the
  /// independent rows, and a second the columns of G_u.
  class DenseElimination : public GroupElimination
  {
  public:
    /// @p group must outlive the object.
    explicit DenseElimination(const RowGroup &group);

    bool eliminate(bool needs_basis) override;
    void append_to(std::vector<int> &eliminated, std::vector<Triplet> &entries) const override;
    void solve(const double *c, double *x) const override;
    void solve_transposed(const double *r, double *f) const override;
    void append_sources(std::span<const int> positions, std::vector<unsigned int> &rows) override;

  private:
    /// The group with its columns multiplied by column_scales, and its rows then divided by
    /// row_norms.
    struct Scaled
    {
      explicit Scaled(const RowGroup &group);

      MatrixXd matrix;
      VectorXd column_scales;
      VectorXd row_norms;

      /// The columns that may be eliminated.
      std::vector<Index> candidates;
    };

    /// Choose the columns of G_u among the candidates.
    void choose_pivots(const Scaled &scaled);

    /// Compute the two blocks for the present pivots. Returns false if the pivots have become much
    /// worse than the best choice would be.
    bool compute_blocks(const Scaled &scaled);

    const RowGroup &group;

    /// Positions in the group: the rows and columns of G_u, and the columns of G_v.
    std::vector<Index> pivot_rows;
    std::vector<Index> pivot_columns;
    std::vector<Index> kept_columns;

    /// For each redundant row, the global indices of the rows that it is a combination of.
    std::vector<std::vector<int>> sources;

    /// The blocks G_u^-1 and -G_u^-1 G_v, which are not scaled.
    MatrixXd inverse;
    MatrixXd dependence;
  };
} // namespace Tenon::internal
