#pragma once

#include <string>

namespace Tenon::internal
{
  /// Text for an XML or HTML element or attribute.
  std::string markup_text(const std::string &text);

  /// A file name for a part, distinct for distinct names. Unsafe bytes become %XX.
  std::string file_name_for(const std::string &name);
} // namespace Tenon::internal
