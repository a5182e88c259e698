#pragma once

#include "input/table_headings.h"

#include <filesystem>
#include <optional>

namespace Tenon::internal
{
  /**
   * A table read from a file as spreadsheets save it. Cells may be separated by commas, semicolons
   * or tabs, and may be quoted. The header is the first row with the most of the required headings,
   * and any lines above it are skipped, as are empty rows. A row of units may follow the header.
   * Decimal commas become points.
   */
  struct CsvTable
  {
    struct Row
    {
      unsigned int line;

      /// The cells, which are trimmed. There are as many as there are headings.
      std::vector<std::string> cells;
    };

    /// Read a file. Throws an InputError that names the line at which it is wrong.
    CsvTable(const std::filesystem::path &file, const TableLayout &layout);

    /// Return the index of the column with this key, or the number of columns if there is none.
    std::size_t column_of(const std::string &key) const;

    /// Return whether the text after a column's heading is meant as a unit. In "fixed (supports)",
    /// it is not.
    bool has_unit(std::size_t column) const;

    [[noreturn]] void fail(unsigned int line, const std::string &cause) const;

    std::string source;
    unsigned int header_line = 0;
    std::vector<Heading> headings;
    std::vector<Row> rows;

  private:
    /// Find the header and the separator, and remove the header and all lines above it from
    /// @p text. Returns the number of the next line.
    unsigned int take_header(std::string_view &text);

    /// Refuse a table that lacks a required column, or that fills two columns with the same key.
    void check_headings();

    /// If the first row has no name, take it for a row of units and move these to the headings.
    void take_row_of_units();

    /// Give a row one cell for each heading, and clear its remarks. Refuses a cell without a
    /// heading.
    void fit_to_headings(Row &row) const;

    /// For a row with more cells than headings, return the last cell that may form one number with
    /// the next, such that joining the two would leave a valid row.
    std::optional<std::size_t> possible_split_in(const Row &row) const;

    /// Refuse a row that may have too many cells because a number has a comma in it.
    void refuse_surplus_cells() const;

    /// Refuse neighbouring cells that look like the two halves of one number or list.
    void refuse_split_cells(const Row &row) const;

    /// Turn decimal commas into points. Refuses a number in which the mark may separate thousands,
    /// unless the rest of the table shows that it is decimal.
    void normalize_decimals();

    const TableLayout &layout;
    char separator = ',';
  };
} // namespace Tenon::internal
