#include "joint/friction.h"
#include "path/slip_check.h"

namespace Tenon::internal
{
  void
  check_for_missed_slip(const State &start, const State &end)
  {
    const Structure &structure = end.discretization();
    if (!structure.is_path_dependent)
      return;

    // The force on a joint that carries nothing is round-off of the others, with any sign.
    constexpr double round_off = 1e-9;
    double largest_force = 0;
    for (const State *state : {&start, &end})
      for (const double force : state->multipliers)
        largest_force = std::max(largest_force, std::abs(force));
    largest_force = dealii::Utilities::MPI::max(largest_force, structure.communicator);

    double share = 1;
    for (const PlacedConstraint &placed : structure.constraints)
      if (const auto *rubbing = dynamic_cast<const MayMissSlip *>(placed.constraint.get());
          rubbing != nullptr && placed.layout.is_path_dependent)
        share = std::min(share, rubbing->share_before_missed_slip(start.of_constraint(placed),
                                                                  end.of_constraint(placed),
                                                                  round_off * largest_force));
    share = dealii::Utilities::MPI::min(share, structure.communicator);
    if (share < 1)
      throw MissedSlip(share);
  }
} // namespace Tenon::internal
