#pragma once

#include "algebra/row_groups.h"

namespace Tenon::internal
{
  /**
   * The factorization of one group of rows of G, which gives that group's part of Z and Y.
   *
   * As in Eqs. (37) and (38) of the paper, it finds the independent rows, and splits their columns
   * as [G_u G_v] with an invertible G_u. The constraints then determine the unknowns
   * u = -G_u^-1 (G_v v + c) from the others, v. Unlike in the paper, the columns are first
   * multiplied by the sizes of the unknowns and the rows brought to unit length, so that no
   * decision depends on units. The rank is that of the columns that may be eliminated.
   *
   * The constructors only find the rank. Indices in all calls are places in RowGroups::rows and
   * RowGroups::columns.
   */
  class GroupElimination
  {
  public:
    virtual ~GroupElimination() = default;

    /**
     * Eliminate for the present values of the group. The pivots are kept if they are still good, so
     * that the pattern of Z stays. Throws a StepFailure if the rank has dropped.
     *
     * Unless it @p needs_basis, this may return false if Z would be dense or badly conditioned. The
     * functions below must not be called then.
     */
    virtual bool eliminate(bool needs_basis) = 0;

    /// Append the unknowns u to @p eliminated, and the block -G_u^-1 G_v of Z, as in Eq. (45) of
    /// the paper, to @p dependence.
    virtual void append_to(std::vector<int> &eliminated,
                           std::vector<Triplet> &dependence) const = 0;

    /// Write Y c to @p x, which is zero before. Y is G_u^-1, as in Eq. (47) of the paper, or
    /// another right inverse of the independent rows.
    virtual void solve(const double *c, double *x) const = 0;

    /// Write Y^T r to the independent rows of @p f.
    virtual void solve_transposed(const double *r, double *f) const = 0;

    /// Append the global indices of the independent rows that the redundant rows at the given
    /// @p positions in the list below are combinations of.
    virtual void append_sources(std::span<const int> positions,
                                std::vector<unsigned int> &rows) = 0;

    /// The global indices of the rows that are not independent.
    std::vector<int> redundant_rows;

  protected:
    /// A row of unit length is redundant if it lies this close to the span of the others.
    static constexpr double rank_tolerance = 1e-9;

    /// A row takes part in a combination if its coefficient exceeds the root of that.
    static constexpr double least_coefficient = 3.16e-5;

    /// The tolerance for new pivots is tighter, so that rows that have passed the test of the rank
    /// do not fail by round-off.
    static constexpr double pivot_tolerance = 1e-3 * rank_tolerance;
  };
} // namespace Tenon::internal
