#pragma once

#include "structure/structure.h"

namespace Tenon::internal
{
  /**
   * Keeps the increments of a yielding structure in bounds. Its tangent holds only until some
   * fibre starts or stops to flow, and an iterate in which too many flow is nearly a mechanism.
   * So an increment may be twice as large as the last, or half as large if it turns back.
   */
  class IncrementLimit
  {
  public:
    IncrementLimit(const Structure &structure, const double magnitude)
      : structure(structure)
      , last_size(magnitude > 0 ? magnitude / 2 : std::numeric_limits<double>::infinity())
    {
    }

    /// The share of an increment of this size that is taken.
    double
    share_of(const std::vector<double> &increment, const double size)
    {
      if (!structure.keeps_yield_history)
        return 1;
      const bool turns_back = last && structure.scaled_dot(*last, increment) < 0;
      const double share =
        size > (turns_back ? 0.8 : 2) * last_size ? (turns_back ? 0.5 : 2) * last_size / size : 1;
      last = increment;
      last_size = share * size;
      return share;
    }

  private:
    const Structure &structure;
    std::optional<std::vector<double>> last;
    double last_size;
  };
} // namespace Tenon::internal
