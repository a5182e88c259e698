#include <tenon/base/exceptions.h>

#include "base/parameters/quotation.h"
#include "base/text.h"
#include "input/saf/table.h"
#include "input/saf/writing.h"

#include <boost/algorithm/string/erase.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <charconv>

namespace Tenon::internal::saf
{
  namespace
  {
    /// Return the form in which headings are compared, as in "vector1" for "Vector 1(X;Y;Z) [kN]".
    std::string
    key_of_heading(const std::string &heading)
    {
      std::string key = bare(heading.substr(0, heading.find_first_of("[(")));
      std::erase(key, ',');
      return key;
    }

    /// Return whether the format has such a column in any sheet that is read. Its number, if it has
    /// one, does not count.
    bool
    is_known_heading(std::string key)
    {
      static const std::set<std::string> known = []
      {
        std::set<std::string> keys;
        for (const std::string &heading : split(
               "Name, Id, Parent ID, Type, Subtype, Description, Layer, Color, Quality, Unit mass, "
               "E modulus, G modulus, Poisson coefficient, Thermal expansion, Design properties, "
               "Material, Cross-section type, Shape, Parameters, Profile, Form code, "
               "Description ID of the profile, A, Iy, Iz, It, Iw, Wply, Wplz, Material name, "
               "Polygon contour, Coordinate X, Coordinate Y, Coordinate Z, Cross section, "
               "Arbitrary definition, Nodes, Segments, Begin node, End node, Internal nodes, "
               "Length, Geometrical shape, LCS, LCS Rotation, System line, Eccentricity ey, "
               "Eccentricity ez, Behaviour in analysis, Cross sections, Span, Alignment, "
               "Boundary condition, Node, Member, Member Rib, Coordinate system, Origin, "
               "Coordinate definition, Position, Position x, Start point, End point, u, fi, "
               "Stiffness u, Stiffness fi, Resitance u, Resistance u, Resistance fi, 1D Members, "
               "Hinge position, Point support, Direction, Translation value, Rotation value, "
               "Load case, Action type, Load group, Load type, Duration, Load group type, "
               "Relation, Category, National standard, Load factor, Multiplier, Load case name, "
               "Force action, Reference node, Reference member, Value, Vector, Repeat, Delta x, "
               "Distribution, Location, Extent, 2D Member, 2D Member Region, 2D Member Opening, "
               "Edge, Internal edge, Variation, deltaT, TempL, TempR, TempT, TempB",
               ','))
          keys.insert(bare(heading));
        for (const char *axis : {"x", "y", "z"})
          for (const char *pattern :
               {"u#", "fi#", "stiffness#", "stiffnessfi#", "resistance#", "resistancefi#",
                "functionu#", "functionfi#", "structural#eccentricityofbegnode",
                "structural#eccentricityofendnode", "analysis#eccentricityofbegnode",
                "analysis#eccentricityofendnode"})
            keys.insert(boost::replace_all_copy(std::string(pattern), "#", axis));
        return keys;
      }();
      key.erase(key.find_last_not_of("0123456789") + 1);
      return known.contains(key);
    }

    /// Return the form in which the symbols of units are compared.
    std::string
    key_of_unit(const std::string_view symbol)
    {
      std::string key = bare(symbol);
      for (const char *mark : {"^", "*", "\u00B7", "\u00B0"})
        boost::erase_all(key, mark);
      for (const auto &[spelled, usual] :
           {std::pair("\u00B2", "2"), std::pair("\u00B3", "3"), std::pair("\u2074", "4"),
            std::pair("\u2076", "6"), std::pair("inch", "in"), std::pair("kips", "kip"),
            std::pair("n/mm2", "mpa"), std::pair("1/c", "1/k")})
        boost::replace_all(key, spelled, usual);
      return key == "k" ? "c" : key;
    }

    /// A number that was typed as text may have a decimal comma. One like 1,500 could have a mark
    /// of thousands instead, and is not read.
    std::optional<double>
    number_in(std::string text)
    {
      boost::replace_all(text, "\u2212", "-");
      if (const std::size_t comma = text.find(','); comma != std::string::npos)
      {
        if (text.size() == comma + 4 && text.find_first_of("123456789") < comma)
          return {};
        text[comma] = '.';
      }
      double value = 0;
      const char *const end = text.data() + text.size();
      const auto [stop, error] =
        std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);

      // The bound keeps all that is computed from the numbers finite.
      return stop == end && error == std::errc() && std::abs(value) < 1e40 ? std::optional(value) :
                                                                             std::nullopt;
    }
  } // namespace

  Row::Row(std::shared_ptr<const Columns> columns, SheetRow contents)
    : columns(std::move(columns))
    , contents(std::move(contents))
  {
  }

  Location
  Row::location() const
  {
    return {fmt::format("{}, sheet {}, row {}", columns->file, columns->sheet, contents.number)};
  }

  std::string
  Row::description() const
  {
    return trim(fmt::format("{:.100} ({}, row {})", text("Name"), columns->sheet, contents.number));
  }

  void
  Row::fail(const std::string &cause) const
  {
    throw InputError(with_short_quotations(location().to_string() + ": " + cause));
  }

  void
  Row::fail(const std::string &column, const std::string &cause) const
  {
    fail(column + ": " + cause);
  }

  const Cell *
  Row::find(const std::string &column) const
  {
    const auto heading = columns->headings.find(bare(column));
    if (heading == columns->headings.end())
      return nullptr;
    const unsigned int index = heading->second.index;
    const auto cell = std::ranges::lower_bound(contents.cells, index, {}, &Cell::column);
    return cell != contents.cells.end() && cell->column == index ? &*cell : nullptr;
  }

  bool
  Row::has(const std::string &column) const
  {
    return find(column) != nullptr;
  }

  std::string
  Row::text(const std::string &column) const
  {
    const Cell *cell = find(column);
    if (cell != nullptr && cell->is_faulty)
      fail(column, cell->text.empty() ?
                     "the formula was never computed. Open the workbook in a spreadsheet program, "
                     "and save it." :
                     fmt::format("the cell has the error \"{}\".", cell->text));
    return cell != nullptr ? cell->text : "";
  }

  std::string
  Row::name(const std::string &column) const
  {
    if (!has(column))
      fail(column, columns->headings.contains(bare(column)) ? "the cell is blank." :
                                                              "the sheet has no such column.");
    return as_name(text(column));
  }

  std::vector<std::string>
  Row::names(const std::string &column, const char separator) const
  {
    std::vector<std::string> found;
    const std::string list = as_name(text(column)) + separator;
    for (std::size_t start = 0, end = 0; start < list.size(); start = end + 1)
    {
      end = list.find(separator, start);
      if (std::string item = trim(list.substr(start, end - start)); !item.empty())
        found.push_back(std::move(item));
    }
    return found;
  }

  std::vector<unsigned int>
  Row::filled(const std::string &stem) const
  {
    const std::string start = bare(stem);
    std::vector<unsigned int> found;
    for (auto heading = columns->headings.lower_bound(start);
         heading != columns->headings.end() && heading->first.starts_with(start); ++heading)
    {
      const std::string &key = heading->first;
      unsigned int index = 0;
      std::from_chars(key.data() + start.size(), key.data() + key.size(), index);
      if (key == start + std::to_string(index) && has(key))
        found.push_back(index);
    }
    std::ranges::sort(found);
    return found;
  }

  double
  Row::size_of_unit(const std::string &column, const Quantity &quantity) const
  {
    const Unit &unit = columns->is_imperial ? quantity.imperial : quantity.metric;
    const std::string &given = columns->headings.at(bare(column)).unit;
    if (!unit.symbol.empty() && !given.empty() && given != unit.symbol &&
        !key_of_unit(given).empty() && key_of_unit(given) != key_of_unit(unit.symbol))
      columns->notes.add("the format prescribes the units, so those of these headings are not used",
                         fmt::format("{} of {} is read in {} and not in {:.20}", column,
                                     columns->sheet, unit.symbol, given));
    return unit.size;
  }

  double
  Row::number(const std::string &column, const Quantity &quantity) const
  {
    const std::vector<double> found = numbers(column, quantity, name(column));
    if (found.size() != 1)
      fail(column, fmt::format("expected one number, but found \"{}\".", text(column)));
    return found[0];
  }

  double
  Row::number_or(const std::string &column, const Quantity &quantity, const double blank) const
  {
    return has(column) ? number(column, quantity) : blank;
  }

  std::vector<double>
  Row::numbers(const std::string &column, const Quantity &quantity, const std::string &list) const
  {
    std::vector<double> found;
    for (const std::string &item : split(list.substr(0, list.find_last_not_of("; ") + 1), ';'))
      if (const std::optional<double> value = number_in(item))
        found.push_back(*value * size_of_unit(column, quantity));
      else
        fail(column, fmt::format("expected a number with a decimal point and no mark of "
                                 "thousands, but found \"{}\".",
                                 item));
    return found;
  }

  std::string
  Row::choice(const std::string &column,
              const std::vector<std::string> &choices,
              const std::string &blank) const
  {
    if (!has(column) && !blank.empty())
      return blank;
    // A hyphen between words means nothing, but one before them is a sign.
    const std::string spelled = name(column);
    const bool is_negative =
      std::ranges::any_of(std::array{"-", "\u2013", "\u2212"},
                          [&](const char *sign) { return spelled.starts_with(sign); });
    const std::string given =
      (is_negative ? "minus" : "") + boost::replace_all_copy(bare(spelled), "center", "centre");
    const auto found = std::ranges::find(choices, given, bare);
    if (found == choices.end())
      fail(column, fmt::format("\"{}\" cannot be taken over. Tenon takes: {}.", text(column),
                               join(choices)));
    return *found;
  }

  std::vector<Row>
  objects_in(std::vector<SheetRow> rows, Columns columns)
  {
    const auto shared = std::make_shared<Columns>(std::move(columns));
    if (rows.empty())
      return {};
    const auto is_name = [](const Cell &cell) { return key_of_heading(cell.text) == "name"; };
    const auto top = std::ranges::find_if(rows, [&](const SheetRow &row)
                                          { return std::ranges::any_of(row.cells, is_name); });
    if (top == rows.end())
      Row(shared, rows[0]).fail("there is no row of headings, with Name among them.");

    std::map<unsigned int, std::string> unknown;
    std::set<unsigned int> known;
    for (const Cell &cell : top->cells)
    {
      const std::string key = key_of_heading(cell.text);
      const std::size_t open = std::min(cell.text.find('['), cell.text.size());
      const std::string unit = cell.text.substr(open, cell.text.find(']', open) - open);
      if (!is_known_heading(key))
        unknown[cell.column] = cell.text;
      else if (shared->headings.insert({key, {cell.column, unit.substr(unit.empty() ? 0 : 1)}})
                 .second)
        known.insert(cell.column);
      else
        Row(shared, *top).fail(fmt::format("the heading \"{}\" is there twice.", cell.text));
    }

    std::vector<Row> objects;
    for (auto row = top + 1; row != rows.end(); ++row)
    {
      for (const Cell &cell : row->cells)
        if (known.insert(cell.column).second)
          shared->notes.add("these columns are not of the format, and were not read",
                            fmt::format("{:.100} in {}",
                                        unknown.contains(cell.column) ? unknown[cell.column] :
                                                                        "one without a heading",
                                        shared->sheet));
      objects.emplace_back(shared, std::move(*row));
    }
    return objects;
  }

  Row
  setting_in(const std::vector<SheetRow> &rows, const std::string &heading, Columns columns)
  {
    const auto row = std::ranges::find(rows, bare(heading),
                                       [](const SheetRow &candidate)
                                       { return key_of_heading(candidate.cells[0].text); });
    if (row == rows.end())
      return {std::make_shared<Columns>(std::move(columns)), {1, {}}};
    columns.headings[bare(heading)] = {row->cells[0].column + 1, ""};
    return {std::make_shared<Columns>(std::move(columns)), *row};
  }
} // namespace Tenon::internal::saf
