#include <tenon/base/exceptions.h>

#include "base/parameters/commas.h"
#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace Tenon::internal
{
  namespace
  {
    constexpr std::string_view digits = "0123456789";

    std::string_view
    leading_digits(const std::string_view text)
    {
      return text.substr(0, text.find_first_not_of(digits));
    }

    /// Return the whole number in which the text ends. The result is empty if the final digits
    /// belong to a name, a fraction or an exponent.
    std::string_view
    final_integer(const std::string_view text)
    {
      const std::size_t start = text.find_last_not_of(digits) + 1;
      std::string_view before = text.substr(0, start);
      if (before.ends_with('-') || before.ends_with('+'))
      {
        before.remove_suffix(1);
        return before.ends_with('e') || before.ends_with('E') ? "" : text.substr(start);
      }
      const bool is_attached =
        !before.empty() &&
        (before.back() == '.' || std::isalpha(static_cast<unsigned char>(before.back())) != 0);
      return is_attached ? "" : text.substr(start);
    }

    bool
    is_padded(const std::string_view integer)
    {
      return integer.size() > 1 && integer[0] == '0';
    }

    bool
    is_zero(const std::string_view integer)
    {
      return integer.find_first_not_of('0') == std::string_view::npos;
    }
  } // namespace

  bool
  may_be_one_number(const std::string_view left, const std::string_view right)
  {
    const std::string_view whole = final_integer(left);
    const std::string_view rest = leading_digits(right);
    return !whole.empty() && !is_padded(whole) && !rest.empty() &&
           (rest.size() == 3 || !right.substr(rest.size()).starts_with('.'));
  }

  bool
  is_one_number(const std::string_view left, const std::string_view right)
  {
    const std::string_view rest = leading_digits(right);
    return is_padded(rest) && may_be_one_number(left, right) &&
           !(is_zero(rest) && is_zero(final_integer(left)));
  }

  std::string
  comma_in_number(const std::string_view left, const std::string_view right)
  {
    return fmt::format("\"{},{}\" looks like one number with a thousands mark or a decimal comma, "
                       "but a comma parts two numbers. Thousands have no mark, and the decimal "
                       "mark is a point. If two numbers are meant, drop the leading zero.",
                       final_integer(left), leading_digits(right));
  }

  void
  refuse_commas_in_numbers(const std::string_view text)
  {
    for (std::size_t i = text.find(','); i != std::string_view::npos; i = text.find(',', i + 1))
    {
      const std::string_view left = text.substr(0, i);
      const std::size_t next = std::min(text.find_first_not_of(' ', i + 1), text.size());
      const std::string_view right = text.substr(next);

      // If a space follows the comma, the text is refused only if it looks like a group of
      // thousands, as in "15, 000".
      if (is_one_number(left, right) &&
          (next == i + 1 || (leading_digits(right).size() == 3 && final_integer(left).size() <= 3 &&
                             !is_zero(final_integer(left)))))
        throw InputError(comma_in_number(left, right));
    }
  }

  std::string
  doubt_about_commas(const std::string &text)
  {
    if (std::ranges::count(text, ',') < 2)
      return "";
    const std::vector<std::string> pieces = split(text, ',');
    if (pieces.size() != 3 || text.find(';') != std::string::npos)
      return "";
    const bool is_spaced_evenly =
      text.starts_with(pieces[0] + ',' + pieces[1]) == text.ends_with(pieces[1] + ',' + pieces[2]);
    for (std::size_t i = 0; i < 2; ++i)
    {
      const std::string &left = pieces[i];
      const std::string &right = pieces[i + 1];
      const std::string both = fmt::format("{},{}", left, right);
      const bool is_tight = i == 0 ? text.starts_with(both) : text.ends_with(both);
      if (is_tight && !is_spaced_evenly && may_be_one_number(left, right) &&
          final_integer(left) != "0" && leading_digits(right) != "0")
        return fmt::format("\"{}\" is read as three numbers, though \"{}\" looks like one with a "
                           "thousands mark or a decimal comma. If three are meant, write them with "
                           "a space after each comma.",
                           text, both);
    }
    return "";
  }
} // namespace Tenon::internal
