#pragma once

#include <tenon/base/subsection.h>

namespace Tenon::internal
{
  /// Return a line for the log that shows how the names of profiles were read, which tells the
  /// finish of a hollow section. It is empty if the recorded @p parameters have no profile.
  std::string list_profiles(const Subsection &parameters);
} // namespace Tenon::internal
