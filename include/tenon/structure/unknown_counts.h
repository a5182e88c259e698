#pragma once

#include <cstddef>

namespace Tenon
{
  /// Counted as the paper counts them: supports remove unknowns and are no constraints.
  struct UnknownCounts
  {
    std::size_t free = 0;
    std::size_t constraints = 0;
    std::size_t rank = 0;
    std::size_t reduced = 0;
    std::size_t internal = 0;
  };
} // namespace Tenon
