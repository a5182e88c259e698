#pragma once

#include "algebra/pivot_search.h"

namespace Tenon::internal
{
  /**
   * Improve a basis u = W v of a null space. As long as an entry of W exceeds @p limit, its two
   * unknowns change sides, which multiplies the determinant of G_u by that entry. The search ends
   * early if W fills in.
   *
   * @p eliminated names the unknown of each row of @p W, and each column is the unknown of the same
   * number. Only those that @p is_candidate marks may become eliminated. The @p exchanges of the
   * last call are repeated first where they are still sound, so that the pattern stays, and are
   * replaced by those of this call.
   */
  void exchange_unknowns(SparseRows &W,
                         std::vector<int> &eliminated,
                         std::vector<Pivot> &exchanges,
                         const std::vector<bool> &is_candidate,
                         double limit);
} // namespace Tenon::internal
