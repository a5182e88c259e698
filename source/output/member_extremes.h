#pragma once

#include <tenon/simulation/simulation.h>

#include "output/resultants.h"
#include "output/sampled_peak.h"

namespace Tenon::internal
{
  /// The extremes along one member in one state. Places are fractions of its length.
  struct MemberExtremes
  {
    struct Range
    {
      Extreme min;
      Extreme max;
    };

    /// These are in the order of resultant_names.
    std::array<Range, n_resultants> forces = {};

    /// The largest distance of the axis from its displaced chord. For a member that is curved at
    /// rest, it is the largest change of the axis' offset from the chord.
    Extreme deflection;

    /// The largest displacement of the axis.
    Extreme displacement;

    /// The length of the axis at rest, and that of its chord. A closed ring spans its length.
    double length = 0;
    double span = 0;
  };

  /// Sees the members of one batch that this rank answers for. It must not communicate.
  using ExtremesObserver =
    std::function<void(std::span<const MemberForces>, std::span<const MemberExtremes>)>;

  /**
   * Measure all members in the present state, in one pass over their forces. The call is
   * collective, and only the first rank gets the list.
   */
  std::vector<MemberExtremes> measure_member_extremes(const Simulation &simulation,
                                                      const ExtremesObserver &observe = {});
} // namespace Tenon::internal
