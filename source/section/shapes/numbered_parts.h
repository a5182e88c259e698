#pragma once

#include <map>
#include <string>

namespace Tenon::internal
{
  /// A further base for a Shape whose parts can be called by a number as well as by their name.
  struct NumberedParts
  {
    std::map<std::string, std::string> names_by_number;
  };
} // namespace Tenon::internal
