#include "base/text.h"

#include <boost/algorithm/string/erase.hpp>
#include <fmt/format.h>
#include <uninorm.h>

#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>

namespace Tenon::internal
{
  namespace
  {
    constexpr std::string_view white_space = " \t\r\n\v\f";

    bool
    is_ascii(const std::string &text)
    {
      return std::ranges::all_of(text, [](const unsigned char c) { return c < 128; });
    }

    /// Return the text in Unicode's normal form C. Some systems save an accent as a separate mark
    /// after its letter, which would make two names differ that look the same.
    std::string
    composed(const std::string &text)
    {
      std::size_t size = 0;
      const std::unique_ptr<std::uint8_t, void (*)(void *)> bytes(
        u8_normalize(UNINORM_NFC, reinterpret_cast<const std::uint8_t *>(text.data()), text.size(),
                     nullptr, &size),
        std::free);
      return bytes ? std::string(bytes.get(), bytes.get() + size) : text;
    }

    /// Return Levenshtein's distance: the least number of bytes to insert, delete or replace.
    std::size_t
    edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j)
        {
          const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
          diagonal = row[j];
          row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
      }
      return row.back();
    }

    /**
     * Return the numbers in a name and its words of one or two letters, as in "N12", "uz",
     * "rafterB" and "Director couple x". Names that differ in these denote different things, so one
     * is not suggested as the spelling of the other.
     */
    std::vector<std::string>
    indices_in(const std::string &name)
    {
      const auto is_digit = [](const char c) { return c >= '0' && c <= '9'; };
      const auto is_upper = [](const char c) { return c >= 'A' && c <= 'Z'; };
      std::vector<std::string> words(1);
      char last = ' ';
      for (const char c : name)
      {
        const bool is_gap = std::string_view(" _-./").find(c) != std::string_view::npos;
        if (is_gap || is_digit(c) != is_digit(last) || (is_upper(c) && !is_upper(last)))
          words.emplace_back();
        if (!is_gap)
          words.back() += c;
        last = c;
      }
      std::vector<std::string> indices;
      for (const std::string &word : words)
        if (!word.empty() && (word.size() <= 2 || is_digit(word[0])))
          indices.push_back(canonical(word));
      return indices;
    }

    /// Return whether two names differ in a letter that names an axis, as "topx" and "topy" do.
    bool
    differ_in_axis(const std::string &a, const std::string &b)
    {
      const auto are_axes = [](const char c, const char d)
      { return c != d && std::min(c, d) >= 'x' && std::max(c, d) <= 'z'; };
      const auto [in_a, in_b] = std::ranges::mismatch(a, b);
      return in_a != a.end() && in_b != b.end() &&
             (are_axes(*in_a, *in_b) || are_axes(a.back(), b.back()));
    }
  } // namespace

  std::string
  trim(const std::string_view text)
  {
    const std::size_t first = text.find_first_not_of(white_space);
    if (first == std::string_view::npos)
      return "";
    return std::string(text.substr(first, text.find_last_not_of(white_space) - first + 1));
  }

  std::string
  collapse_spaces(const std::string_view text)
  {
    std::string result;
    for (const char c : trim(text))
      if (white_space.find(c) == std::string_view::npos)
        result += c;
      else if (result.back() != ' ')
        result += ' ';
    return is_ascii(result) ? result : composed(result);
  }

  std::string
  canonical(const std::string_view text)
  {
    std::string result = collapse_spaces(text);
    for (char &c : result)
      if (c >= 'A' && c <= 'Z')
        c = static_cast<char>(c - 'A' + 'a');
    return result;
  }

  std::string
  bare(const std::string_view text)
  {
    std::string result;
    for (const char c : text)
      if (std::string_view(" \t_.-'`").find(c) == std::string_view::npos)
        result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    if (!is_ascii(result))
      for (const char *mark : {"\u2018", "\u2019", "\u02BC", "\u00B4", "\u2032", "\u2010", "\u2011",
                               "\u2013", "\u2014"})
        boost::erase_all(result, mark);
    return result;
  }

  std::vector<std::string>
  split(const std::string_view text, const char separator)
  {
    std::vector<std::string> pieces;
    if (trim(text).empty())
      return pieces;

    int depth = 0;
    std::size_t start = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text[i] == '(')
        ++depth;
      else if (text[i] == ')')
        --depth;
      else if (text[i] == separator && depth == 0)
      {
        pieces.push_back(trim(text.substr(start, i - start)));
        start = i + 1;
      }
    pieces.push_back(trim(text.substr(start)));
    return pieces;
  }

  std::string
  join(const std::vector<std::string> &items, const std::size_t at_most)
  {
    if (items.size() <= at_most)
      return fmt::format("{}", fmt::join(items, ", "));
    return fmt::format("{} and {} more", fmt::join(items.data(), items.data() + at_most, ", "),
                       items.size() - at_most);
  }

  std::optional<std::string>
  nearest_name(const std::string &wrong, const std::vector<std::string> &valid)
  {
    constexpr std::size_t longest_compared = 100;
    const std::string typed = canonical(wrong.substr(0, longest_compared));
    const std::vector<std::string> indices = indices_in(wrong.substr(0, longest_compared));

    // A suggestion may differ in about a third of its letters, and in three at most.
    std::size_t least = std::min<std::size_t>((typed.size() + 1) / 3, 3);
    std::vector<std::string> nearest;
    for (const std::string &name : valid)
    {
      const std::string start = name.substr(0, longest_compared);
      const std::size_t distance = edit_distance(typed, canonical(start));
      if (distance > least || (distance > 0 && (indices_in(start) != indices ||
                                                differ_in_axis(typed, canonical(start)))))
        continue;
      if (distance < std::exchange(least, distance))
        nearest.clear();
      nearest.push_back(name);
    }
    return nearest.size() == 1 ? std::optional(nearest[0]) : std::nullopt;
  }

  std::string
  suggest(const std::string &wrong, const std::vector<std::string> &valid)
  {
    if (valid.empty())
      return "There are none to choose from.";
    if (const std::optional<std::string> nearest = nearest_name(wrong, valid))
      return fmt::format("Did you mean \"{}\"?", *nearest);
    return fmt::format("Choose from: {}.", join(valid));
  }
} // namespace Tenon::internal
