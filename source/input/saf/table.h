#pragma once

#include <tenon/base/subsection.h>

#include "input/saf/notes.h"
#include "input/saf/quantities.h"
#include "input/saf/workbook.h"

#include <optional>

namespace Tenon::internal::saf
{
  /// What the rows of a sheet share.
  struct Columns
  {
    struct Heading
    {
      unsigned int index;
      std::string unit;
    };

    std::string file;
    std::string sheet;
    bool is_imperial;
    Notes &notes;

    /// By the bare form of the heading, without its unit.
    std::map<std::string, Heading> headings = {};
  };

  /// One object of the workbook. A column that the sheet lacks reads as a blank cell. Whatever is
  /// wrong with a cell is thrown as an InputError that names the sheet, the row and the column.
  class Row
  {
  public:
    Row(std::shared_ptr<const Columns> columns, SheetRow contents);

    Location location() const;

    /// Return the name with the sheet and the row, for a note.
    std::string description() const;

    [[noreturn]] void fail(const std::string &cause) const;
    [[noreturn]] void fail(const std::string &column, const std::string &cause) const;

    bool has(const std::string &column) const;
    std::string text(const std::string &column) const;

    /// Return the text of a cell that must not be blank, as it can stand in a parameter file.
    std::string name(const std::string &column = "Name") const;

    /// Return the names in a cell that lists any number of them.
    std::vector<std::string> names(const std::string &column, char separator = ';') const;

    /// Return the numbers of the columns "stem 1", "stem 2" and so on that are not blank.
    std::vector<unsigned int> filled(const std::string &stem) const;

    /// These return values in the units of the model.
    double number(const std::string &column, const Quantity &quantity) const;
    double number_or(const std::string &column, const Quantity &quantity, double blank) const;

    /// Return the numbers that semicolons part in @p list, which is the cell's text or some of it.
    std::vector<double>
    numbers(const std::string &column, const Quantity &quantity, const std::string &list) const;

    /// Return the one of the @p choices that the cell spells, or the default for a blank cell.
    std::string choice(const std::string &column,
                       const std::vector<std::string> &choices,
                       const std::string &blank = "") const;

  private:
    const Cell *find(const std::string &column) const;
    double size_of_unit(const std::string &column, const Quantity &quantity) const;

    std::shared_ptr<const Columns> columns;
    SheetRow contents;
  };

  /// Return the objects of a sheet, which are the rows below its headings.
  std::vector<Row> objects_in(std::vector<SheetRow> rows, Columns columns);

  /// Return the row of a sheet like Model that has this heading in its first cell. It is blank if
  /// there is none.
  Row setting_in(const std::vector<SheetRow> &rows, const std::string &heading, Columns columns);

  /// Objects that other rows refer to by name, in the order of their sheet.
  template <typename Object>
  class Named
  {
  public:
    explicit Named(std::string sheet)
      : sheet(std::move(sheet))
    {
    }

    Object &
    add(const Row &row, const std::string &name, Object object)
    {
      if (contains(name))
        row.fail("the name \"" + name + "\" is given twice. Rename one.");
      return *(by_name[name] = all.emplace_back(std::make_unique<Object>(std::move(object))).get());
    }

    bool
    contains(const std::string &name) const
    {
      return by_name.contains(name);
    }

    /// Return the object with a @p name that stands in this column of @p row.
    Object &
    find(const Row &row, const std::string &column, const std::string &name) const
    {
      const auto found = by_name.find(name);
      if (found == by_name.end())
        row.fail(column, "the sheet " + sheet + " has no \"" + name + "\".");
      return *found->second;
    }

    Object &
    find(const Row &row, const std::string &column) const
    {
      return find(row, column, row.name(column));
    }

    std::vector<std::unique_ptr<Object>> all;

  private:
    std::string sheet;
    std::map<std::string, Object *> by_name;
  };
} // namespace Tenon::internal::saf
