#pragma once

#include <filesystem>
#include <string>

namespace Tenon::internal
{
  /// Throws an InputError.
  std::string read_bytes(const std::filesystem::path &file);

  /**
   * The text of a file in UTF-8, with "\n" ending its lines. The file may be UTF-8, or UTF-16 with
   * a byte-order mark; anything else is read as Windows-1252. Throws an InputError.
   */
  std::string read_text_file(const std::filesystem::path &file);
} // namespace Tenon::internal
