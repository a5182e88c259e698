#pragma once

#include "base/archive.h"
#include "output/member_extremes.h"
#include "output/peaks.h"

namespace Tenon::internal
{
  /// The largest displacement of a member's axis, a point of a solid or a joint.
  struct LargestDisplacement
  {
    void keep(const std::string &prefix, Archive &archive);

    double distance = 0;
    /// The index of a part or, if no part moves as far, of a joint.
    unsigned int index = 0;
    bool is_of_joint = false;
    /// In a member, the fraction of its length.
    double at = 0;
    /// The place at rest.
    Vector3 position = {};
    /// It is set if this is the largest of all steps in time.
    std::optional<double> time = {};
  };

  /// Of values that are equal but for round-off, the first one counts as the largest.
  bool clearly_exceeds(double value, double other);

  /// Among points of parts that move alike, the order of the parts and then that of the positions
  /// decides, and not the partition.
  void keep_farther(LargestDisplacement &largest, const LargestDisplacement &candidate);

  /// The sums of the forces on a structure, in global directions, and its mass.
  struct Totals
  {
    Vector3 load;
    Vector3 reaction;
    double mass = 0;

    /// The sums mean nothing where there is inertia, or where the forces are peaks.
    bool has_forces = true;
  };

  /// What an engineer asks first about one state.
  struct Overview
  {
    std::vector<MemberExtremes> members;
    LargestDisplacement displacement;

    /// The member that deflects most against its span, if any deflects by more than round-off.
    std::optional<unsigned int> most_deflected;

    /// These are unknown if a solid has supports of its own. Those report no reaction, and they
    /// take a share of its weight.
    std::optional<Totals> totals;

    /// These are there if all the above, but for the totals, spans the steps of a dynamic analysis.
    std::vector<JointPeaks> joint_peaks;
    std::vector<MemberPeaks> member_peaks;
  };

  std::optional<unsigned int> most_deflected_of(const std::vector<MemberExtremes> &members);

  /// Survey the present state. The call is collective, and only the first rank gets the answer.
  Overview measure_overview(const Simulation &simulation, const ExtremesObserver &observe = {});

  /// The same for the members and the largest displacement alone.
  Overview measure_extremes(const Simulation &simulation, const ExtremesObserver &observe);
} // namespace Tenon::internal
