#pragma once

#include <string>

namespace Tenon
{
  /// Return the version of the library, as "major.minor.patch".
  std::string version();
} // namespace Tenon
