#pragma once

#include "base/parameters/length_unit.h"

#include <optional>

namespace Tenon::internal
{
  /// A further base for a Shape that has a real size, and so must know the model's unit of length.
  class RealSize
  {
  public:
    virtual ~RealSize() = default;

    /// Take the unit from the top level of a parameter file. Throws a ValueError if there is none.
    virtual void adopt_unit(std::optional<LengthUnit> of_model) = 0;
  };
} // namespace Tenon::internal
