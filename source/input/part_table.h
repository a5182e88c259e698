#pragma once

#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/text.h"
#include "input/table_units.h"

#include <fmt/format.h>

#include <charconv>
#include <unordered_map>

namespace Tenon::internal
{
  inline std::optional<double>
  plain_number_in(const std::string &text)
  {
    double number = 0;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || stop != text.data() + text.size() || !std::isfinite(number))
      return {};
    return number;
  }

  /// A table in which each row describes a joint, a member or a load.
  class PartTable
  {
  public:
    /// Rows can be copies of each other even if they differ in the required columns or in the
    /// @p individual ones.
    PartTable(const std::string &file,
              const TableLayout &layout,
              const std::vector<std::string> &individual)
      : table(file, layout)
      , is_free(table.headings.size())
    {
      for (const Heading &heading : table.headings)
        is_shared.push_back(!layout.requires_column(heading.key) &&
                            std::ranges::count(individual, heading.key) == 0);
    }

    /// Let copies differ in a column, as far as it holds plain numbers. Returns its index, or
    /// nothing if the table lacks it.
    std::optional<std::size_t>
    free_column(const std::string &key)
    {
      const std::size_t column = table.column_of(key);
      if (column == is_free.size())
        return {};
      is_free[column] = true;
      return column;
    }

    TableUnits
    units(TableUnits of_other_tables = {}) const
    {
      of_other_tables.add(table);
      return of_other_tables;
    }

    const std::string &
    cell(const CsvTable::Row &row, const std::string &heading) const
    {
      static const std::string none;
      const std::size_t column = table.column_of(heading);
      return column < row.cells.size() ? row.cells[column] : none;
    }

    std::string
    name_in(const CsvTable::Row &row) const
    {
      if (cell(row, "name").empty())
        table.fail(row.line, "the name is missing.");
      return collapse_spaces(cell(row, "name"));
    }

    const std::vector<CsvTable::Row> &
    rows() const
    {
      return table.rows;
    }

    Location
    location_of(const CsvTable::Row &row) const
    {
      return {table.source, row.line};
    }

    [[noreturn]] void
    fail(const CsvTable::Row &row, const std::string &cause) const
    {
      table.fail(row.line, cause);
    }

    /// Return a text that is the same for all rows that can be copies of each other.
    std::string
    signature(const CsvTable::Row &row) const
    {
      std::string text;
      for (std::size_t i = 0; i < row.cells.size(); ++i)
        if (is_free[i] && plain_number_in(row.cells[i]))
          text += '\1';
        else
          (text += is_shared[i] ? row.cells[i] : row.cells[i].empty() ? "" : "*") += '\0';
      return text;
    }

    /// Join the cells of the columns "key x", "key y" and "key z" into the text of a vector. The
    /// columns of the position are plain "x", "y" and "z".
    std::string
    vector_text(const CsvTable::Row &row, const std::string &key) const
    {
      std::vector<std::string> components;
      for (const char *axis : {"x", "y", "z"})
      {
        const std::string heading = key == "position" ? axis : key + " " + axis;
        const std::string &text = cell(row, heading);
        if (text.empty() && key == "position")
          table.fail(row.line, fmt::format("{}: the coordinate is missing.", heading));
        if (split(text, ',').size() > 1)
          table.fail(
            row.line,
            fmt::format("{}: expected one number, but found \"{}\". In an expression, or with "
                        "commas between "
                        "the columns, the decimal mark is a point. Thousands have no mark.",
                        heading, text));

        // Leading zeros are dropped, since after a comma they would look like part of one number.
        const std::size_t n_zeros = std::min(text.find_first_not_of('0'), text.size());
        const bool is_padded =
          n_zeros < text.size() && text[n_zeros] >= '1' && text[n_zeros] <= '9';
        components.push_back(n_zeros == text.size() ? "0" : text.substr(is_padded ? n_zeros : 0));
      }
      return join(components);
    }

    /// Return the subsection that a row stands for. Columns such as "from trim" go into the
    /// subsection of that end's link, and those such as "foundation stiffness" into that
    /// subsection.
    Subsection
    subsection_of(const CsvTable::Row &row, const std::string &kind) const
    {
      return keys_in(row, kind + " " + name_in(row));
    }

    /// The same under any heading.
    Subsection
    keys_in(const CsvTable::Row &row, const std::string &title) const
    {
      const Location location = location_of(row);
      Subsection part{title, location};
      for (std::size_t i = 0; i < row.cells.size(); ++i)
      {
        std::string key = table.headings[i].key;
        if (key == "name" || row.cells[i].empty())
          continue;
        const bool is_position = key == "x" || key == "y" || key == "z";
        const bool is_component =
          is_position || ((key.ends_with(" x") || key.ends_with(" y") || key.ends_with(" z")) &&
                          !key.starts_with("director couple"));
        if (is_component)
          key = is_position ? "position" : key.substr(0, key.size() - 2);
        const std::string value = is_component ? vector_text(row, key) : row.cells[i];

        Subsection *target = &part;
        if (const std::string end = key.substr(0, key.find(' '));
            end != key && (end == "from" || end == "to" || end == "foundation"))
        {
          const std::string heading =
            end == "foundation" ? "Foundation" : "Link " + collapse_spaces(cell(row, end));
          const auto link = std::ranges::find(part.subsections, heading, &Subsection::heading);
          target = link != part.subsections.end() ?
                     &*link :
                     &part.subsections.emplace_back(Subsection{heading, location});
          key.erase(0, end.size() + 1);
        }
        if (const Subsection::Entry *earlier = target->find(key);
            !is_component || earlier == nullptr || earlier->value != value)
          target->entries.push_back({key, value, location});
      }
      return part;
    }

    /**
     * Add a part for each row, and return the warnings. @p count gives the number of parts so
     * far, and @p copy adds one as a copy of the part with a given index. If a copy fails, the
     * row is read in full, which gives the error its place.
     */
    std::vector<std::string>
    read(const std::string &kind,
         const ParameterSet::Declaration &declare,
         const std::function<std::size_t()> &count,
         const std::function<void(const CsvTable::Row &, std::size_t)> &copy) const
    {
      std::unordered_map<std::string, std::size_t> originals;
      std::vector<std::string> warnings;
      for (const CsvTable::Row &row : table.rows)
      {
        if (const auto [original, is_new] = originals.try_emplace(signature(row), count());
            !is_new && succeeds(copy, row, original->second))
          continue;
        ParameterSet keys;
        declare(name_in(row), keys);
        keys.read(subsection_of(row, kind));
        std::ranges::copy(keys.warnings(), std::back_inserter(warnings));
      }
      return warnings;
    }

    Vector3
    vector_in(const CsvTable::Row &row, const std::string &prefix) const
    {
      Vector3 vector;
      for (unsigned int d = 0; d < 3; ++d)
        if (const std::string &text = cell(row, prefix + "xyz"[d]); !text.empty())
          parse_value(text, vector[d]);
      return vector;
    }

  private:
    static bool
    succeeds(const std::function<void(const CsvTable::Row &, std::size_t)> &copy,
             const CsvTable::Row &row,
             const std::size_t original)
    {
      try
      {
        copy(row, original);
        return true;
      }
      catch (const InputError &)
      {
        return false;
      }
    }

    CsvTable table;
    std::vector<bool> is_shared;
    std::vector<bool> is_free;
  };

  /// The columns whose plain numbers are put straight into the copy of what a row describes.
  template <typename Part>
  class FreeColumns
  {
  public:
    explicit FreeColumns(PartTable &table)
      : table(table)
    {
    }

    void
    add(const std::string &key, const std::function<void(Part &, double)> &set)
    {
      if (const std::optional<std::size_t> column = table.free_column(key))
        columns.emplace_back(*column, set);
    }

    /// Add the columns "key x", "key y" and "key z". @p component returns the place for each.
    void
    add_vector(const std::string &key, const auto &component)
    {
      for (unsigned int d = 0; d < 3; ++d)
        add(key + ' ' + "xyz"[d],
            [component, d](Part &part, const double number) { component(part, d) = number; });
    }

    void
    assign(const CsvTable::Row &row, Part &part) const
    {
      for (const auto &[column, set] : columns)
        if (const std::optional<double> number = plain_number_in(row.cells[column]))
          set(part, *number);
    }

  private:
    PartTable &table;
    std::vector<std::pair<std::size_t, std::function<void(Part &, double)>>> columns;
  };

} // namespace Tenon::internal
