#pragma once

#include "output/envelope.h"
#include "output/overview.h"

namespace Tenon::internal
{
  /// The extremes of a dynamic analysis over all its reported steps. Only the first rank knows
  /// those of the members and the largest displacement.
  class ExtremesInTime
  {
  public:
    /// Take in the present step, if it is one in time. The call is collective.
    void add_step(const Simulation &simulation);

    /// Let the overview of the last step span all steps.
    void extend(Overview &overview) const;

    void keep(const Model &model, Archive &archive);

    /// If the steps are those of one of the model's combinations, they also make up an envelope.
    std::optional<unsigned int> combination;
    std::optional<Envelope> envelope;

  private:
    std::vector<JointPeaks> joints;
    std::vector<MemberPeaks> members;
    LargestDisplacement displacement = {.distance = -1};
  };

  /// A postprocessor that shows those extremes. The run points it to them.
  struct ShowsExtremesInTime
  {
    const ExtremesInTime *in_time = nullptr;
  };
} // namespace Tenon::internal
