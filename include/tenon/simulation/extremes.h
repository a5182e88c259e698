#pragma once

#include <tenon/measure/results.h>

namespace Tenon
{
  /**
   * The part with the largest of Results::largest_stresses, or nothing if there are none yet. Of
   * parts that are stressed alike it is the first, so that round-off does not choose among them.
   */
  std::optional<unsigned int> most_stressed_part(const Results &results);
} // namespace Tenon
