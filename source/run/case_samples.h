#pragma once

#include "base/dense.h"
#include "output/overview.h"

namespace Tenon::internal
{
  /// All that is linear in the loads in one solution of first order.
  struct CaseSamples
  {
    /// The columns of a member's values are its resultants, followed by these two vectors.
    static constexpr Index first_of_deflection = n_resultants;
    static constexpr Index first_of_displacement = n_resultants + 3;
    static constexpr Index n_columns = n_resultants + 6;

    struct AlongMember
    {
      std::vector<double> places;

      /// There is a row for each place.
      MatrixXd values;
    };

    /// Sample the present state. The call is collective.
    explicit CaseSamples(const Simulation &simulation);

    /**
     * With n ranks, the rank r holds the members r, r + n and so on. The structure's own partition
     * would not do, since it changes whenever a load case refines a mesh.
     */
    std::vector<AlongMember> members;

    /// Envelope::quantities_of() each joint in turn, on all ranks.
    std::vector<double> joints;

    /// Only the first rank has these.
    std::optional<Totals> totals;
  };
} // namespace Tenon::internal
