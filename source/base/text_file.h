#pragma once

#include <filesystem>
#include <fstream>
#include <string>

namespace Tenon::internal
{
  /// Open a file for reading, or throw an InputError that says why not.
  std::ifstream open_bytes(const std::filesystem::path &file);

  /// The largest size of a table, and of a parameter file together with all that it includes.
  constexpr std::size_t most_text_bytes = 256UL << 20;

  /// Return the contents of a file. Throws an InputError if it cannot be read or is too large.
  std::string read_bytes(const std::filesystem::path &file, std::size_t most_bytes = 1UL << 30);

  /**
   * Return the text of a file in UTF-8, with "\n" ending its lines. The file may be in UTF-8, or in
   * UTF-16 with a byte-order mark. Anything else is read as Windows-1252. Throws an InputError if
   * it cannot be read or is no text.
   */
  std::string read_text_file(const std::filesystem::path &file);

  /// Convert @p bytes that have already been read from @p file, as read_text_file() does.
  std::string decode_text(std::string bytes, const std::filesystem::path &file);
} // namespace Tenon::internal
