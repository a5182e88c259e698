#pragma once

#include <tenon/input/job.h>

#include <set>

namespace Tenon::internal
{
  /// Warnings of parts and keys that are valid where they stand, but change nothing in this job.
  std::vector<std::string> find_idle_input(const Job &job,
                                           const std::set<std::string> &materials_of_solids);
} // namespace Tenon::internal
