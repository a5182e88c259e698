#include "base/text.h"
#include "section/shapes/catalogue/catalogue.h"
#include "section/shapes/catalogue/dimension_tables.h"

#include <algorithm>
#include <iterator>
#include <sstream>

namespace Tenon::internal
{
  namespace
  {
    using Profiles = std::vector<CatalogueProfile>;
    using TableRow = std::vector<double>;

    /// Return the numbers in each line of a table. A colon counts as a space.
    std::vector<TableRow>
    rows_in(const std::string_view table)
    {
      std::vector<TableRow> rows;
      for (std::string &line : split(trim(table), '\n'))
      {
        std::ranges::replace(line, ':', ' ');
        std::istringstream numbers(line);
        numbers.imbue(std::locale::classic());
        rows.emplace_back(std::istream_iterator<double>(numbers), std::istream_iterator<double>());
      }
      return rows;
    }

    /// The last five numbers of the row are the dimensions, and those before them form the name.
    CatalogueProfile
    flanged_profile(const char *series, const char *shape, const TableRow &row)
    {
      const auto size = row.end() - 5;
      return {{series, TableRow(row.begin(), size)},
              shape,
              {{"Height", size[0]},
               {"Width", size[1]},
               {"Web thickness", size[2]},
               {"Flange thickness", size[3]},
               {"Fillet radius", size[4]}}};
    }

    void
    add_flanged_profiles(Profiles &all)
    {
      using namespace DimensionTables;
      for (const auto &[series, table] : {std::pair("IPE", ipe), std::pair("HEA", hea),
                                          std::pair("HEB", heb), std::pair("HEM", hem)})
        for (const TableRow &row : rows_in(table))
          all.push_back(flanged_profile(series, "I", row));
      for (const TableRow &row : rows_in(upe))
        all.push_back(flanged_profile("UPE", "channel", row));
      for (const TableRow &row : rows_in(wide_flange))
        all.emplace_back(flanged_profile("W", "I", row)).unit = LengthUnit::inch;
    }

    void
    add_angles(Profiles &all)
    {
      for (const TableRow &row : rows_in(DimensionTables::angles))
        for (std::size_t i = 3; i < row.size(); ++i)
          all.push_back({{"L", {row[0], row[1], row[i]}},
                         "angle",
                         {{"Height", row[0]},
                          {"Width", row[1]},
                          {"Thickness", row[i]},
                          {"Fillet radius", row[2]},
                          {"Toe radius", row[2] / 2}}});
    }

    /// Return the outer and the inner corner radius with which EN 10210-2 and EN 10219-2 calculate
    /// the constants of a hollow section. All lengths are in millimetres.
    std::pair<double, double>
    corner_radii(const ProfileName::Finish finish, const double thickness)
    {
      if (finish == ProfileName::Finish::hot)
        return {1.5 * thickness, thickness};
      const double inner = thickness * (thickness <= 6 ? 1 : thickness <= 10 ? 1.5 : 2);
      return {inner + thickness, inner};
    }

    void
    add_boxes(const ProfileName::Finish finish, const std::string_view table, Profiles &all)
    {
      for (const TableRow &row : rows_in(table))
        for (std::size_t i = 2; i < row.size(); ++i)
        {
          const auto [outer, inner] = corner_radii(finish, row[i]);
          all.push_back({{row[0] == row[1] ? "SHS" : "RHS", {row[0], row[1], row[i]}, finish},
                         "box",
                         {{"Height", row[0]},
                          {"Width", row[1]},
                          {"Thickness", row[i]},
                          {"Outer radius", outer},
                          {"Fillet radius", inner}}});
        }
    }

    void
    add_tubes(Profiles &all)
    {
      for (const TableRow &row : rows_in(DimensionTables::circular_tubes))
        for (std::size_t i = 1; i < row.size(); ++i)
          all.push_back(
            {{"CHS", {row[0], row[i]}}, "tube", {{"Diameter", row[0]}, {"Thickness", row[i]}}});
    }
  } // namespace

  const std::vector<CatalogueProfile> &
  catalogue()
  {
    static const Profiles profiles = []
    {
      Profiles all;
      add_flanged_profiles(all);
      add_angles(all);
      add_boxes(ProfileName::Finish::hot, DimensionTables::hot_finished_boxes, all);
      add_boxes(ProfileName::Finish::cold, DimensionTables::cold_formed_boxes, all);
      add_tubes(all);
      return all;
    }();
    return profiles;
  }
} // namespace Tenon::internal
