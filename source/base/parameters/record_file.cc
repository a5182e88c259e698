#include <tenon/base/exceptions.h>

#include "base/parameters/record_file.h"
#include "base/text.h"
#include "base/text_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>
#include <sstream>

namespace Tenon::internal
{
  namespace
  {
    constexpr std::string_view between_numbers = " \t,;\"";

    /// Take a finite number from the front of a text, after any separators.
    std::optional<double>
    take_number(std::string_view &text)
    {
      text.remove_prefix(std::min(text.find_first_not_of(between_numbers), text.size()));
      const char *first = text.data() + (text.starts_with('+') ? 1 : 0);
      double number = 0;
      const auto [stop, error] = std::from_chars(first, text.data() + text.size(), number);
      if (error != std::errc() || !std::isfinite(number))
        return {};
      text.remove_prefix(stop - text.data());
      return number;
    }

    /// Return nothing unless the whole line consists of numbers. Fortran leaves no space before a
    /// minus sign.
    std::optional<std::vector<double>>
    numbers_in(std::string_view line)
    {
      std::vector<double> numbers;
      while (const std::optional<double> number = take_number(line))
      {
        if (!line.empty() && line[0] != '-' && between_numbers.find(line[0]) == std::string::npos)
          return {};
        numbers.push_back(*number);
      }
      return line.empty() ? std::optional(numbers) : std::nullopt;
    }

    [[noreturn]] void
    refuse_line(const std::filesystem::path &file,
                const std::size_t index,
                const std::string &cause)
    {
      throw InputError(fmt::format("{}:{}: {}", file.string(), index + 1, cause));
    }

    /// The line @p heading is "NPTS= 5372, DT= .0100 SEC", or in older files "5372 .0100 NPTS, DT".
    std::vector<double>
    read_peer_record(const std::filesystem::path &file,
                     const std::vector<std::string> &lines,
                     const std::size_t heading)
    {
      std::vector<double> given;
      for (std::string_view rest = lines[heading]; !rest.empty();)
        if (const std::optional<double> number = take_number(rest))
          given.push_back(*number);
        else if (!rest.empty())
          rest.remove_prefix(1);
      if (given.size() < 2 || given[0] < 2 || given[1] <= 0)
        refuse_line(
          file, heading,
          "expected the number of points and their spacing, as in \"NPTS= 5372, DT= .01\".");

      std::vector<double> pairs;
      double n_values = 0;
      for (std::size_t i = heading + 1; i < lines.size(); ++i)
      {
        const std::optional<std::vector<double>> values = numbers_in(lines[i]);
        if (!values)
          refuse_line(file, i, fmt::format("expected numbers, but found \"{:.60}\".", lines[i]));

        // The last line may be filled up with zeros.
        for (const double value : *values)
          if (n_values < given[0] || value != 0)
            pairs.insert(pairs.end(), {given[1] * n_values++, value});
      }
      if (n_values != given[0])
        refuse_line(file, heading,
                    fmt::format("NPTS is {}, but {} values follow.", given[0], n_values));
      return pairs;
    }

    /// Beside semicolons, tabs or spaces between the columns, a comma between two digits is a
    /// decimal mark.
    std::string
    with_decimal_points(std::string line)
    {
      const std::size_t gap = line.find_first_of(" \t");
      if (line.find('.') == std::string::npos &&
          (line.find(';') != std::string::npos || line.find("\",\"") != std::string::npos ||
           (gap != std::string::npos && line[gap - 1] != ',' &&
            line[line.find_first_not_of(" \t", gap)] != ',')))
        for (std::size_t i = 1; i + 1 < line.size(); ++i)
          if (line[i] == ',' && std::isdigit(static_cast<unsigned char>(line[i - 1])) != 0 &&
              std::isdigit(static_cast<unsigned char>(line[i + 1])) != 0)
            line[i] = '.';
      return line;
    }

    /// A first row whose time cannot be read must not pass for a heading.
    bool
    is_damaged_row(const std::string_view line, std::string_view next)
    {
      const std::size_t gap = line.find_first_of(",;\t");
      const auto values = gap != std::string::npos ? numbers_in(line.substr(gap)) : std::nullopt;
      return values && values->size() == 1 && take_number(next);
    }

    std::vector<double>
    read_two_columns(const std::filesystem::path &file, const std::vector<std::string> &lines)
    {
      std::vector<double> pairs;
      for (std::size_t i = 0; i < lines.size(); ++i)
      {
        const std::string line =
          with_decimal_points(trim(lines[i].substr(0, lines[i].find_first_of("#%"))));
        const std::optional<std::vector<double>> numbers = numbers_in(line);
        std::string_view start = line;
        const bool is_heading = pairs.empty() && !take_number(start);
        if ((is_heading && !is_damaged_row(line, i + 1 < lines.size() ? lines[i + 1] : "")) ||
            (numbers && numbers->empty()))
          continue;
        if (!numbers || numbers->size() != 2)
          refuse_line(file, i,
                      fmt::format("expected a time and a value, but found \"{:.60}\".", lines[i]));
        if (!pairs.empty() && !((*numbers)[0] > pairs[pairs.size() - 2]))
          refuse_line(file, i,
                      fmt::format("the times must ascend, but {} follows {}.", (*numbers)[0],
                                  pairs[pairs.size() - 2]));
        pairs.insert(pairs.end(), numbers->begin(), numbers->end());
      }
      if (pairs.size() < 4)
        throw InputError(fmt::format("{}: a record needs at least two rows of a time and a value.",
                                     file.string()));
      return pairs;
    }

    /// The start and the length of each text in quotes that follows a "record".
    std::vector<std::array<std::size_t, 2>>
    record_names_in(const std::string &text)
    {
      std::vector<std::array<std::size_t, 2>> found;
      for (std::size_t open = text.find('"', text.find("record")); open != std::string::npos;)
      {
        const std::size_t close = text.find('"', open + 1);
        if (close == std::string::npos)
          break;
        found.push_back({open + 1, close - open - 1});
        open = text.find('"', text.find("record", close));
      }
      return found;
    }
  } // namespace

  std::vector<double>
  read_record(const std::filesystem::path &file)
  {
    std::vector<std::string> lines;
    std::istringstream text(read_text_file(file));
    for (std::string line; std::getline(text, line);)
      lines.push_back(std::move(line));

    constexpr std::size_t longest_heading = 20;
    for (std::size_t i = 0; i < std::min(lines.size(), longest_heading); ++i)
      if (const std::string line = canonical(lines[i]);
          line.find("npts") != std::string::npos && !line.starts_with('#'))
        return read_peer_record(file, lines, i);
    return read_two_columns(file, lines);
  }

  std::vector<std::string>
  records_in(const std::string &text)
  {
    std::vector<std::string> files;
    for (const auto &[start, length] : record_names_in(text))
      files.push_back(text.substr(start, length));
    return files;
  }

  std::string
  with_absolute_records(std::string text, const Location &location)
  {
    std::vector<std::array<std::size_t, 2>> names = record_names_in(text);
    std::ranges::reverse(names);
    for (const auto &[start, length] : names)
      text.replace(start, length, location.resolve(text.substr(start, length)));
    return text;
  }

  std::string
  without_record_names(std::string text)
  {
    std::vector<std::array<std::size_t, 2>> names = record_names_in(text);
    std::ranges::reverse(names);
    for (const auto &[start, length] : names)
      text.erase(start, length);
    return text;
  }
} // namespace Tenon::internal
