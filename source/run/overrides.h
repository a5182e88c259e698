#pragma once

#include <tenon/base/subsection.h>

namespace Tenon::internal
{
  /// Apply the assignments of --set to the input. Returns warnings about those that look like
  /// slips.
  std::vector<std::string> apply_overrides(Subsection &input,
                                           const std::vector<std::string> &assignments);
} // namespace Tenon::internal
