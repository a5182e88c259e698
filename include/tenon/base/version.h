#pragma once

#include <string>

namespace Tenon
{
  /// The version of the library: "major.minor.patch".
  std::string version();
} // namespace Tenon
