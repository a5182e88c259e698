#pragma once

#include "algebra/group_elimination.h"
#include "algebra/pivot_search.h"

namespace Tenon::internal
{
  /**
   * The elimination of a large, sparse group, such as ties form. A PivotSearch finds the rank and
   * the order of a factorization G_u = L D U, which is then repeated for new values on the same
   * pattern. G_u^-1 is applied through these factors, since it is full even for a chain.
   *
   * Pivots that are each large can still multiply up in G_u^-1 G_v, as the levers along a chain do.
   * Z then exchanges a few unknowns between u and v. Y need not follow, since any right inverse
   * serves.
   */
  class SparseElimination : public GroupElimination
  {
  public:
    /// @p group must outlive the object.
    explicit SparseElimination(const RowGroup &group);

    bool eliminate(bool needs_basis) override;
    void append_to(std::vector<int> &eliminated, std::vector<Triplet> &entries) const override;
    void solve(const double *c, double *x) const override;
    void solve_transposed(const double *r, double *f) const override;
    void append_sources(std::span<const int> positions, std::vector<unsigned int> &rows) override;

  private:
    /// Return the group with its columns multiplied by their scales, and its rows then divided by
    /// their norms, which are stored.
    SparseRows scale();

    /// Find new pivots for the independent rows. Throws a StepFailure if they lack the rank.
    void choose_pivots(const SparseRows &scaled);

    /// Find the patterns of the factors.
    void analyze();

    /// Compute the factors and the basis for the present pivots, and return whether both are good.
    bool factorize(const SparseRows &scaled, bool needs_basis);

    /// Return the largest entry of L and U.
    double compute_factors(const SparseRows &scaled);

    /// Returns false if the squared lengths of the rows add up to more than the @p budget.
    bool compute_dependence(const SparseRows &scaled, double budget);

    /// Return the largest entry of the dependence that other pivots could have kept small.
    double growth() const;

    double
    scale_of(const int column) const
    {
      return std::abs(group.signed_scales[column]);
    }

    const RowGroup &group;
    std::vector<bool> is_candidate;
    std::vector<double> row_norms;
    std::vector<Pivot> pivots;

    /// The positions in the group of the redundant rows, and how they depend on the others.
    std::vector<int> dependent_rows;
    Combinations combinations;

    /// Which of the policies for pivots is in use. Each gives way to the next once it has failed.
    std::size_t policy = 0;

    /// For each column, the position of its pivot, or -1. This is empty until analyze() has seen
    /// the present pivots.
    std::vector<int> steps;

    /// The factors of the scaled G_u in the order of the pivots, without the unit diagonals.
    SparseRows lower;
    std::vector<double> diagonal;
    SparseRows upper;

    /// The scaled block of Z, with the unknown of each row, and the exchanges that led to it.
    /// Before those, it is -G_u^-1 G_v from the last pivot to the first.
    SparseRows dependence;
    std::vector<int> eliminated_columns;
    std::vector<Pivot> exchanges;
  };
} // namespace Tenon::internal
