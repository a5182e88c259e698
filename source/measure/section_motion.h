#pragma once

#include "base/dense.h"
#include "structure/state.h"

namespace Tenon::internal
{
  /// The motion of one section of a member, reduced to that of a beam, and the bimoment there.
  struct SectionMotion
  {
    /// The columns are the changes of the axis point and of the two directors that fit the
    /// section's displacement best.
    Eigen::Matrix3d change;
    double bimoment;
  };

  enum class Bimoments
  {
    needed,
    needless
  };

  /// Return the motions of a member's sections at the given arc lengths. The call is collective if
  /// the body is distributed.
  std::vector<SectionMotion> section_motions(const Structure &structure,
                                             const PlacedBody &placed,
                                             const State &state,
                                             const std::vector<double> &arc_lengths,
                                             Bimoments bimoments);
} // namespace Tenon::internal
