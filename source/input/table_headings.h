#pragma once

#include <map>
#include <string>
#include <vector>

namespace Tenon::internal
{
  /// What is known beforehand of the columns of a kind of table.
  struct TableLayout
  {
    static const TableLayout &of_joints();
    static const TableLayout &of_members();
    static const TableLayout &of_loads();

    bool requires_column(const std::string &key) const;
    bool has_text_in(const std::string &key) const;

    std::vector<std::string> required;

    /// The columns that hold names, which are never taken for numbers.
    std::vector<std::string> text;

    /// Maps the headings that other programs write, in the form that bare() gives, to Tenon's keys.
    std::map<std::string, std::string> synonyms;

    /// Columns of which the table must have at least one.
    std::vector<std::string> alternatives = {};
  };

  /// The heading of a column, such as "Force_Z [kN]", split into its key and its unit.
  struct Heading
  {
    Heading(const std::string &cell, const TableLayout &layout);

    bool is_remark() const;

    std::string as_written;

    /// The key in lower case, with single spaces between its words however they were separated.
    std::string key;

    /// The unit as it is written. It may be empty, or no known unit.
    std::string unit;
  };

  /// Return the unit in a cell without its brackets. A dash, which stands for no unit, gives an
  /// empty string.
  std::string unit_in(const std::string &cell);
} // namespace Tenon::internal
