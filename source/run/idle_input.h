#pragma once

#include <tenon/run/job.h>

#include <set>

namespace Tenon::internal
{
  /// Return warnings about parts and keys that are valid, but have no effect in this job.
  std::vector<std::string> find_idle_input(const Job &job,
                                           const std::set<std::string> &materials_of_solids);
} // namespace Tenon::internal
