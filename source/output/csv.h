#pragma once

#include <string>

namespace Tenon::internal
{
  /// Text as a CSV cell. An apostrophe goes before what a spreadsheet would take for a formula.
  std::string csv_text(const std::string &text);
} // namespace Tenon::internal
