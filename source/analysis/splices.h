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

  /// Those that meet in line, with no offset or release, and are not both held.
  std::vector<Splice> find_splices(const Model &model,
                                   const std::vector<MemberGeometry> &geometries);
} // namespace Tenon::internal
