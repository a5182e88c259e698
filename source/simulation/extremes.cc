#include <tenon/simulation/extremes.h>

#include "body/peak_finder.h"

#include <algorithm>
#include <cmath>

namespace Tenon
{
  std::optional<unsigned int>
  most_stressed_part(const Results &results)
  {
    const std::vector<LargestStress> &stresses = results.largest_stresses;
    double largest = -1;
    for (const LargestStress &stress : stresses)
      largest = std::fmax(largest, stress.von_mises);
    if (largest < 0)
      return {};
    const double least = internal::PeakFinder::equal_share * largest;
    const auto first = std::ranges::find_if(stresses, [&](const LargestStress &stress)
                                            { return stress.von_mises >= least; });
    return static_cast<unsigned int>(first - stresses.begin());
  }
} // namespace Tenon
