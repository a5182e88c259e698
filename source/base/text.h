#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace Tenon::internal
{
  std::string trim(std::string_view text);

  /// The form of names: trimmed, with one space for each run of white space, and composed accents.
  std::string collapse_spaces(std::string_view text);

  /// Lower case, with single spaces.
  std::string canonical(std::string_view text);

  /// The form in which keys and choices are compared: lower case, and without spaces, underscores,
  /// full stops, or hyphens and apostrophes of any shape.
  std::string bare(std::string_view text);

  /// Split at separators outside parentheses, and trim the pieces. Blank text has no pieces.
  std::vector<std::string> split(std::string_view text, char separator);

  /// "a, b, c"; past @p at_most items, "a, b and 7 more".
  std::string join(const std::vector<std::string> &items, std::size_t at_most = 20);

  /// A sentence that offers the valid name nearest to @p wrong, or else lists the valid names.
  std::string suggest(const std::string &wrong, const std::vector<std::string> &valid);
} // namespace Tenon::internal
