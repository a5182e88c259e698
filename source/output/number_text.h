#pragma once

#include <fmt/compile.h>

namespace Tenon::internal
{
  /// No number is longer than this.
  constexpr std::size_t room_for_number = 32;

  /// Write the shortest text that reads back as the same number, and return its end.
  inline char *
  put_number(char *out, const double number)
  {
    return fmt::format_to(out, FMT_COMPILE("{}"), number);
  }
} // namespace Tenon::internal
