#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace Tenon::internal
{
  std::string trim(std::string_view text);

  /// Return the form in which names are stored: trimmed, with one space for each run of white
  /// space, and with accents composed with their letters.
  std::string collapse_spaces(std::string_view text);

  /// Return the result of collapse_spaces() in lower case.
  std::string canonical(std::string_view text);

  /// Return the form in which keys and choices are compared: in lower case, and without spaces,
  /// underscores, full stops, or hyphens and apostrophes of any shape.
  std::string bare(std::string_view text);

  /// Split at separators outside parentheses, and trim the pieces. Blank text has no pieces.
  std::vector<std::string> split(std::string_view text, char separator);

  /// Return the list as "a, b, c", or as "a, b and 7 more" if it has more than @p at_most items.
  std::string join(const std::vector<std::string> &items, std::size_t at_most = 20);

  /// Return the one valid name of which @p wrong may be a misspelling, if there is one.
  std::optional<std::string> nearest_name(const std::string &wrong,
                                          const std::vector<std::string> &valid);

  /// Return a sentence that offers the valid name nearest to @p wrong, or else lists the valid
  /// names.
  std::string suggest(const std::string &wrong, const std::vector<std::string> &valid);
} // namespace Tenon::internal
