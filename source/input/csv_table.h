#pragma once

#include <tenon/base/subsection.h>

#include <filesystem>

namespace Tenon::internal
{
  /**
   * A table as spreadsheets save it: with commas, semicolons or tabs, quotes, empty rows, and any
   * lines above the header, which is the first row with a cell "name" and the most of the expected
   * headings.
   */
  struct CsvTable
  {
    struct Row
    {
      unsigned int line;
      /// Trimmed, and as many as there are headings.
      std::vector<std::string> cells;
    };

    /// Throws an InputError that names the line.
    CsvTable(const std::filesystem::path &file, const std::vector<std::string> &expected_headings);

    /// Give decimal commas a point, except in the columns of text. Refuses a table that has both.
    void normalize_decimals(const std::vector<std::string> &text_columns);

    [[noreturn]] void fail(unsigned int line, const std::string &cause) const;

    std::string source;
    unsigned int header_line = 0;
    /// In canonical form, with spaces for underscores.
    std::vector<std::string> headings;
    std::vector<Row> rows;

  private:
    void take_header(const Row &row);
    void take_row(Row row);

    char separator = ',';
  };
} // namespace Tenon::internal
