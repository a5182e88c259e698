#pragma once

#include <tenon/model/model.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /// A place where two warping beams with matching sections continue each other at a joint, so that
  /// their warping must be continuous.
  struct Splice
  {
    /// The end of one of the two beams.
    struct End
    {
      unsigned int member;

      /// The index of the link, which is 0 at the member's start and 1 at its end.
      unsigned int link;

      /// The matrix that gives this end's extra directors from the shared unknowns of a WarpingTie.
      MatrixXd combination = {};
    };

    unsigned int joint;
    std::array<End, 2> ends;
  };

  /// The result of the search for splices in a model.
  struct Splices
  {
    /// The pairs of ends that coincide, are in line and have no release. A pair is left out if both
    /// of its links already hold the warping.
    std::vector<Splice> found;

    /// The joints at which two ends would form a splice if their sections matched.
    std::vector<unsigned int> mismatches;
  };

  /// Pair the ends of warping beams at each joint. @p geometries has one entry for each member.
  Splices find_splices(const Model &model, const std::vector<MemberGeometry> &geometries);
} // namespace Tenon::internal
