#include <tenon/base/exceptions.h>

#include "base/parameters/commas.h"
#include "base/parameters/quotation.h"
#include "base/parameters/units.h"
#include "base/text.h"
#include "base/text_file.h"
#include "input/csv_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <regex>

namespace Tenon::internal
{
  namespace
  {
    /// Remove the first row from @p text and return it. Returns nothing if a quote is never closed.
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

    /// Return whether the text has a number like 1.234, which is a thousand times larger in
    /// countries whose decimal mark is a comma.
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
    starts_as_number(const std::string &text)
    {
      const std::size_t first = text.find_first_not_of("+-.");
      return first != std::string::npos && is_digits(text.substr(first, 1));
    }

    bool
    is_component(const std::string &text)
    {
      static const std::regex component("[ur]?[xyz]|[ur][123]", std::regex::icase);
      return text.size() <= 2 && std::regex_match(text, component);
    }

    /// How the numbers of a table use one of the two marks, the point or the comma.
    struct MarkUse
    {
      /// Whether some number has the mark at a place where it can only be decimal.
      bool is_decimal = false;

      /// The line and the text of the first number in which the mark may separate thousands.
      std::optional<std::pair<unsigned int, std::string>> doubtful;

      bool
      is_used() const
      {
        return is_decimal || doubtful;
      }
    };
  } // namespace

  CsvTable::CsvTable(const std::filesystem::path &file, const TableLayout &layout)
    : source(file.string())
    , layout(layout)
  {
    const std::string contents = read_text_file(file);
    std::string_view text = contents;
    for (unsigned int line = take_header(text); !text.empty();)
    {
      const unsigned int start = line;
      std::optional<Row> row = next_row(text, separator, line);
      if (!row)
        fail(start, "a quote is opened and never closed.");
      if (!std::ranges::all_of(row->cells, &std::string::empty))
        rows.push_back(std::move(*row));
    }
    check_headings();
    take_row_of_units();
    if (separator == ',')
      refuse_surplus_cells();
    for (Row &row : rows)
      fit_to_headings(row);
    normalize_decimals();
  }

  unsigned int
  CsvTable::take_header(std::string_view &text)
  {
    constexpr std::size_t longest_header = 1 << 14;
    constexpr unsigned int last_header_line = 100;
    const std::size_t n_wanted = layout.required.size() + (layout.alternatives.empty() ? 0 : 1);
    std::size_t most_matches = 0;
    unsigned int next_line = 0;
    std::string_view unread = text;
    for (unsigned int line = 1;
         line <= last_header_line && !unread.empty() && most_matches < n_wanted; ++line)
    {
      for (const char candidate : {',', ';', '\t'})
      {
        const std::string_view start = unread.substr(0, longest_header);
        std::string_view rest = start;
        unsigned int after = line;
        const Row row = next_row(rest, candidate, after).value_or(Row{});
        std::vector<Heading> found;
        for (const std::string &cell : row.cells)
          found.emplace_back(cell, layout);
        const auto is_found = [&](const std::string &key)
        { return std::ranges::count(found, key, &Heading::key) > 0; };
        const std::size_t matches = std::ranges::count_if(layout.required, is_found) +
                                    (std::ranges::any_of(layout.alternatives, is_found) ? 1 : 0);
        if (matches > most_matches && found.size() > 1)
        {
          std::tie(most_matches, separator, headings, header_line, next_line) =
            std::tie(matches, candidate, found, line, after);
          text = unread.substr(start.size() - rest.size());
        }
      }
      unread.remove_prefix(std::min(unread.find('\n'), unread.size() - 1) + 1);
    }
    if (most_matches == 0)
      fail(1, fmt::format(
                "no row has the headings {}, with commas, semicolons or tabs between them.",
                layout.required.empty() ? fmt::to_string(fmt::join(layout.alternatives, " or ")) :
                                          join(layout.required)));
    return next_line;
  }

  void
  CsvTable::check_headings()
  {
    for (std::size_t i = 0; i < headings.size(); ++i)
    {
      const std::size_t first = column_of(headings[i].key);
      if (first == i || headings[i].key.empty() || headings[i].is_remark())
        continue;
      const auto is_empty = [&](const std::size_t column)
      {
        return std::ranges::all_of(
          rows,
          [&](const Row &row) { return column >= row.cells.size() || row.cells[column].empty(); });
      };
      if (!is_empty(i) && !is_empty(first))
        fail(header_line,
             fmt::format("there are two columns \"{}\", headed \"{}\" and \"{}\". Remove one, or "
                         "head it \"remarks\".",
                         headings[i].key, headings[first].as_written, headings[i].as_written));
      headings[is_empty(i) ? i : first].key.clear();
    }
    for (const std::string &key : layout.required)
      if (column_of(key) == headings.size())
      {
        std::vector<std::string> present;
        for (const Heading &heading : headings)
          present.push_back('"' + heading.as_written + '"');
        fail(header_line,
             fmt::format("the column \"{}\" is missing. The headings are {}.", key, join(present)));
      }
  }

  void
  CsvTable::take_row_of_units()
  {
    if (rows.empty())
      return;
    const Row &row = rows.front();
    bool shows_units = false;
    for (std::size_t i = 0; i < row.cells.size(); ++i)
    {
      const std::string unit = canonical(unit_in(row.cells[i]));
      const bool is_label = unit.empty() || unit == "unit" || unit == "units" || unit == "text";
      if (!unit.empty() && (i >= headings.size() || starts_as_number(unit) ||
                            (layout.has_text_in(headings[i].key) && !is_label)))
        return;
      shows_units =
        shows_units ||
        (!row.cells[i].empty() && (is_label || unit_named(unit) || row.cells[i].starts_with('[')));
    }
    if (!shows_units)
      fail(row.line,
           "the name is missing. If this is a row of units, they are unknown; remove it.");
    for (std::size_t i = 0; i < row.cells.size(); ++i)
      if (const std::string unit = unit_in(row.cells[i]); !unit.empty())
      {
        if (!headings[i].unit.empty() && headings[i].unit != unit)
          fail(row.line, fmt::format("the column \"{}\" has another unit here, \"{}\".",
                                     headings[i].as_written, unit));
        headings[i].unit = unit;
      }
    rows.erase(rows.begin());
  }

  std::optional<std::size_t>
  CsvTable::possible_split_in(const Row &row) const
  {
    for (std::size_t i = headings.size(); i-- > 0;)
    {
      const std::string &key = headings[i].key;
      const std::string &next = row.cells[i + 1];
      if (!layout.has_text_in(key) && may_be_one_number(row.cells[i], next))
        return i;

      // A split further left would move the next cell into this column.
      if (layout.requires_column(key) &&
          (next.empty() || (!layout.has_text_in(key) && !starts_as_number(next))))
        break;
    }
    return {};
  }

  void
  CsvTable::refuse_surplus_cells() const
  {
    // Some programs end every row with a comma. That is assumed if all rows have the same surplus,
    // and at least one of them has no number that could have been split.
    const auto has_surplus = [&](const Row &row) { return row.cells.size() > headings.size(); };
    const auto is_like_first = [&](const Row &row)
    { return has_surplus(row) && row.cells.size() == rows[0].cells.size(); };
    if (std::ranges::all_of(rows, is_like_first) &&
        std::ranges::any_of(rows, [&](const Row &row) { return !possible_split_in(row); }))
      return;
    for (const Row &row : rows)
      if (const auto i = has_surplus(row) ? possible_split_in(row) : std::nullopt)
        fail(row.line,
             fmt::format("the row has {} cells under {} headings. Is a number such as \"{},{}\" "
                         "split at its comma? The decimal mark is a point, and thousands have no "
                         "mark. Put quotes around a list, and remove cells that have no heading.",
                         row.cells.size(), headings.size(), row.cells[*i], row.cells[*i + 1]));
  }

  void
  CsvTable::refuse_split_cells(const Row &row) const
  {
    for (std::size_t i = 1; i < headings.size(); ++i)
    {
      const std::string &left = row.cells[i - 1];
      const std::string &right = row.cells[i];
      if (left.empty() || headings[i - 1].is_remark() || layout.has_text_in(headings[i].key))
        continue;
      const bool has_text = layout.has_text_in(headings[i - 1].key);
      if (headings[i].is_remark() && !has_text && is_digits(right) && is_plain_number(left))
        fail(row.line, fmt::format("\"{},{}\" may be one number, or a number and a remark. Write "
                                   "the number without a comma, or a word in the remark.",
                                   left, right));
      if (headings[i].is_remark() && !has_text && is_component(left) && is_component(right))
        fail(row.line, fmt::format("\"{},{}\" looks like a list, but \"{}\" is in the column of "
                                   "remarks. Put quotes around the list.",
                                   left, right, right));
      if (!has_text && is_one_number(left, right))
        fail(row.line, comma_in_number(left, right));
    }
  }

  void
  CsvTable::fit_to_headings(Row &row) const
  {
    for (std::size_t i = 0; i < row.cells.size(); ++i)
      if (!row.cells[i].empty() && (i >= headings.size() || headings[i].key.empty()))
        fail(row.line, fmt::format("the cell \"{}\" is under no heading. Give its column one, such "
                                   "as \"remarks\", or put quotes around a cell that holds a '{}'.",
                                   row.cells[i], separator));
    row.cells.resize(headings.size());
    if (separator == ',')
      refuse_split_cells(row);
    for (std::size_t i = 0; i < headings.size(); ++i)
      if (headings[i].is_remark())
        row.cells[i].clear();
  }

  std::size_t
  CsvTable::column_of(const std::string &key) const
  {
    return std::ranges::find(headings, key, &Heading::key) - headings.begin();
  }

  bool
  CsvTable::has_unit(const std::size_t column) const
  {
    const Heading &heading = headings[column];
    return !heading.unit.empty() && !heading.is_remark() && !layout.has_text_in(heading.key) &&
           (unit_named(heading.unit) ||
            std::ranges::any_of(rows, [&](const Row &row)
                                { return starts_as_number(row.cells[column]); }));
  }

  void
  CsvTable::normalize_decimals()
  {
    std::array<MarkUse, 2> uses;
    for (std::size_t i = 0; i < headings.size(); ++i)
      for (std::size_t r = 0; r < rows.size() && !layout.has_text_in(headings[i].key); ++r)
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

    // A spreadsheet separates cells by semicolons because its commas are decimal.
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
    throw InputError(with_short_quotations(fmt::format("{}:{}: {}", source, line, cause)));
  }
} // namespace Tenon::internal
