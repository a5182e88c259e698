#pragma once

#include <string>
#include <string_view>

/// A comma separates numbers, but people also write one inside a number, as in 15,000 or 0,05.
/// These functions detect that from the text to the left and to the right of a comma.
namespace Tenon::internal
{
  /// Return whether the two sides could be one number with a decimal comma or a thousands mark.
  bool may_be_one_number(std::string_view left, std::string_view right);

  /// Return whether the two sides are surely one number, because the right side has a leading zero
  /// that no number of its own would have.
  bool is_one_number(std::string_view left, std::string_view right);

  /// Return the message that refuses two sides as one number.
  std::string comma_in_number(std::string_view left, std::string_view right);

  /// Throw an InputError if a list or an expression surely has a comma inside a number.
  void refuse_commas_in_numbers(std::string_view text);

  /// Return a warning if the uneven spaces in a vector suggest a comma inside a number, as in "0,
  /// -15,500". Otherwise return an empty string.
  std::string doubt_about_commas(const std::string &text);
} // namespace Tenon::internal
