#pragma once

#include <tenon/analysis/model.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /// Two warping beams of one section that continue each other at a joint.
  struct Splice
  {
    struct End
    {
      unsigned int member;
      /// 0 at the member's start, 1 at its end.
      unsigned int link;
      /// See WarpingTie.
      MatrixXd combination = {};
    };

    unsigned int joint;
    std::array<End, 2> ends;
  };

  struct Splices
  {
    /// Those whose ends coincide and are in line, with no release, and are not both held.
    std::vector<Splice> found;
    /// The joints at which warping beams would do so, but for their sections.
    std::vector<unsigned int> mismatches;
  };

  Splices find_splices(const Model &model, const std::vector<MemberGeometry> &geometries);
} // namespace Tenon::internal
