#pragma once

#include <tenon/measure/results.h>

namespace Tenon::internal
{
  /// Put the meshes that automatic members have ended with into the text of Job::parameters.
  std::string with_chosen_meshes(std::string_view parameters, const Results &results);
} // namespace Tenon::internal
