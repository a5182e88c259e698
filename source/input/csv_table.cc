#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "base/text_file.h"
#include "input/csv_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <regex>

namespace Tenon::internal
{
  namespace
  {
    /// The row at the front of the text, which loses it. Nothing if a quote stays open.
    std::optional<CsvTable::Row>
    next_row(std::string_view &text, const char separator, unsigned int &line)
    {
      CsvTable::Row row{line, {}};
      std::string cell;
      bool is_quoted = false;
      for (std::size_t i = 0; i <= text.size(); ++i)
      {
        const char c = i < text.size() ? text[i] : '\n';
        line += c == '\n' ? 1 : 0;
        if (c == '"' && is_quoted && text.substr(i + 1).starts_with('"'))
          cell += text[i++];
        else if (c == '"' && (is_quoted || cell.find_first_not_of(' ') == std::string::npos))
          is_quoted = !is_quoted;
        else if (is_quoted || (c != separator && c != '\n'))
          cell += c;
        else
        {
          row.cells.push_back(trim(cell));
          cell.clear();
          if (c == '\n')
          {
            text.remove_prefix(std::min(i + 1, text.size()));
            return row;
          }
        }
      }
      return {};
    }

    bool
    is_plain_number(const std::string &text)
    {
      double value = 0;
      const char *start = text.data() + (text.starts_with('+') ? 1 : 0);
      return std::from_chars(start, text.data() + text.size(), value).ptr ==
             text.data() + text.size();
    }

    /// Such as 1.234, which is a thousand times larger where the decimal mark is a comma.
    bool
    may_have_thousands(const std::string &text)
    {
      static const std::regex group(R"((^|[^\d.])[1-9]\d{0,2}\.\d{3}($|[^\deE]))");
      return text.size() < 100 && std::regex_search(text, group);
    }

    bool
    is_digits(const std::string_view text)
    {
      return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
    }

    bool
    is_remark(const std::string &heading)
    {
      return heading.starts_with("remark") || heading.starts_with("comment") ||
             heading.starts_with("note");
    }

    /// With spaces between its words, however they were parted.
    std::string
    heading_from(const std::string &cell)
    {
      static const std::regex boundary("([a-z])([A-Z])");
      std::string words = std::regex_replace(cell.substr(0, 100), boundary, "$1 $2");
      std::ranges::replace_if(
        words, [](const char c) { return c == '_' || c == '-'; }, ' ');
      return canonical(words);
    }

    /// What the numbers of a table show of the point or the comma.
    struct MarkUse
    {
      /// Some number has it where it can only be decimal.
      bool is_decimal = false;
      /// The line and text of one in which it may part thousands.
      std::optional<std::pair<unsigned int, std::string>> doubtful;

      bool
      is_used() const
      {
        return is_decimal || doubtful;
      }
    };
  } // namespace

  CsvTable::CsvTable(const std::filesystem::path &file,
                     const std::vector<std::string> &expected_headings)
    : source(file.string())
  {
    const std::string contents = read_text_file(file);
    std::string_view text;
    Row header{};
    std::ptrdiff_t most_matches = 0;
    std::string_view unread = contents;
    for (unsigned int line = 1; line <= 100 && !unread.empty(); ++line)
    {
      const std::string_view first_line = unread.substr(0, unread.find('\n'));
      unread.remove_prefix(std::min(first_line.size() + 1, unread.size()));
      for (const char candidate : {',', ';', '\t'})
      {
        std::string_view rest = first_line;
        unsigned int number = line;
        const Row row = next_row(rest, candidate, number).value_or(Row{});
        const auto has = [&](const std::string &heading)
        { return std::ranges::count(row.cells, heading, canonical) > 0; };
        if (const std::ptrdiff_t matches = 1 + std::ranges::count_if(expected_headings, has);
            matches > most_matches && row.cells.size() > 1 && has("name"))
          std::tie(most_matches, separator, header, text) =
            std::tie(matches, candidate, row, unread);
      }
    }
    if (most_matches == 0)
      fail(1,
           "no row has the heading \"name\". Separate the columns by commas, semicolons or tabs.");
    take_header(header);

    unsigned int line = header_line + 1;
    while (!text.empty())
    {
      const unsigned int start = line;
      std::optional<Row> row = next_row(text, separator, line);
      if (!row)
        fail(start, "a quote is opened and never closed.");
      take_row(std::move(*row));
    }
  }

  void
  CsvTable::take_header(const Row &row)
  {
    header_line = row.line;
    for (const std::string &heading : row.cells)
    {
      if (std::ranges::count(headings, headings.emplace_back(heading_from(heading))) > 1 &&
          !headings.back().empty())
        fail(row.line, fmt::format("there are two columns \"{}\".", heading));
    }
  }

  void
  CsvTable::take_row(Row row)
  {
    if (std::ranges::all_of(row.cells, &std::string::empty))
      return;
    for (std::size_t i = 0; i < row.cells.size(); ++i)
      if (!row.cells[i].empty() && (i >= headings.size() || headings[i].empty()))
        fail(
          row.line,
          fmt::format(
            "the cell \"{:.40}\" is under no heading. Put quotes around a cell that holds a '{}'.",
            row.cells[i], separator));
    row.cells.resize(headings.size());
    for (std::size_t i = 0; i < headings.size(); ++i)
      if (is_remark(headings[i]))
      {
        if (separator == ',' && i > 0 && is_digits(row.cells[i]) && !row.cells[i - 1].empty() &&
            is_plain_number(row.cells[i - 1]))
          fail(row.line, fmt::format("\"{},{}\" may be one number, or a number and a remark. Write "
                                     "the number without a comma, or a word in the remark.",
                                     row.cells[i - 1], row.cells[i]));
        row.cells[i].clear();
      }
    rows.push_back(std::move(row));
  }

  void
  CsvTable::normalize_decimals(const std::vector<std::string> &text_columns)
  {
    std::array<MarkUse, 2> uses;
    for (std::size_t i = 0; i < headings.size(); ++i)
      for (std::size_t r = 0; r < rows.size() && std::ranges::count(text_columns, headings[i]) == 0;
           ++r)
      {
        std::string &cell = rows[r].cells[i];
        if (cell.starts_with('(') && cell.ends_with(')') &&
            is_plain_number(cell.substr(1, cell.size() - 2)))
          fail(rows[r].line, fmt::format("a spreadsheet may mean a negative number by \"{}\". "
                                         "Write it with a minus sign, or without the brackets.",
                                         cell));
        const std::size_t place = separator == ',' ? std::string::npos : cell.find_first_of(".,");
        if (place == std::string::npos)
          continue;
        const std::size_t mark = cell[place] == ',' ? 1 : 0;
        std::string with_point = cell;
        with_point[place] = '.';
        const bool is_number = is_plain_number(with_point);
        if (!is_number && mark == 1)
          continue;
        if (MarkUse &use = uses[mark]; !may_have_thousands(with_point))
          use.is_decimal = use.is_decimal || is_number;
        else if (!use.doubtful)
          use.doubtful.emplace(rows[r].line, cell);
        if (is_number)
          cell = with_point;
      }

    // Spreadsheets use semicolons because their commas are decimal.
    uses[1].is_decimal = uses[1].is_decimal || (separator == ';' && uses[1].is_used());
    for (std::size_t mark = 0; mark < 2; ++mark)
      if (const auto &number = uses[mark].doubtful;
          number && (uses[1 - mark].is_used() || !uses[mark].is_decimal))
        fail(
          number->first,
          fmt::format("the mark in \"{}\" may be decimal, or may part thousands. Use one decimal "
                      "mark in the table, and none for thousands. If this one is decimal, add a "
                      "zero after the digits.",
                      number->second));
  }

  void
  CsvTable::fail(const unsigned int line, const std::string &cause) const
  {
    throw InputError(fmt::format("{}:{}: {}", source, line, cause));
  }
} // namespace Tenon::internal
