#pragma once

#include <tenon/base/exceptions.h>

namespace Tenon
{
  /**
   * The StepFailure of a step within which the force that presses on friction dips, so that the
   * friction slips further than the step's ends show. Any shorter step may do, but the one that
   * ends at the dip is best.
   */
  class MissedSlip : public StepFailure
  {
  public:
    /// Create the failure of a step whose dip lies at this share of it.
    explicit MissedSlip(const double share)
      : StepFailure("friction lets go within the step")
      , share(share)
    {
    }

    /// The share of the step at which to end it instead, between 0 and 1.
    double share;
  };
} // namespace Tenon
