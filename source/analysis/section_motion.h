#pragma once

#include "analysis/state.h"
#include "base/dense.h"

namespace Tenon::internal
{
  struct SectionMotion
  {
    /// The changes of the axis point and the two directors that fit the section best, as columns.
    Eigen::Matrix3d change;
    double bimoment;
  };

  /// Collective if the body is distributed.
  std::vector<SectionMotion> section_motions(const Structure &structure,
                                             const PlacedBody &placed,
                                             const State &state,
                                             const std::vector<double> &arc_lengths);
} // namespace Tenon::internal
