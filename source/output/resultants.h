#pragma once

#include <tenon/measure/results.h>

namespace Tenon::internal
{
  /// The forces in a section, in the order in which all outputs list them.
  constexpr std::array resultant_names = {"N", "V1", "V2", "T", "M1", "M2", "B"};
  constexpr std::size_t n_resultants = resultant_names.size();

  inline std::array<double, n_resultants>
  resultants_of(const SectionForces &section)
  {
    return {section.force[2],  section.force[0],  section.force[1], section.moment[2],
            section.moment[0], section.moment[1], section.bimoment};
  }
} // namespace Tenon::internal
