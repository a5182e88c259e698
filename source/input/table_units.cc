#include "base/text.h"
#include "input/table_units.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Any of them will do, since only the Thermal expansion has to match it.
    bool
    is_unit_of_temperature(const std::string &unit)
    {
      constexpr std::array names = {"k", "c", "f", "\u00B0c", "\u00B0f", "degc", "degf"};
      return std::ranges::count(names, bare(unit)) > 0;
    }
  } // namespace

  void
  TableUnits::declare_length_unit(const std::string &name)
  {
    if (const std::optional<Unit> unit = unit_named(bare(name));
        unit && unit->factors[0].quantity == Unit::Quantity::length)
      first_uses[Unit::Quantity::length] = {unit->factors[0], "the key \"Length unit\""};
  }

  void
  TableUnits::add(const CsvTable &table)
  {
    for (std::size_t i = 0; i < table.headings.size(); ++i)
    {
      const Heading &heading = table.headings[i];
      if (!table.has_unit(i) ||
          (heading.key == "temperature" && is_unit_of_temperature(heading.unit)))
        continue;
      const auto fail = [&](const std::string &cause)
      {
        table.fail(table.header_line, fmt::format("the column \"{}\" is in \"{}\", {}", heading.key,
                                                  heading.unit, cause));
      };
      const std::optional<Unit> unit = unit_named(heading.unit);
      if (!unit)
        fail("which is no known unit. Remove it, and use one consistent set of units.");
      for (const Unit::Factor &factor : unit->factors)
        if (factor.quantity == Unit::Quantity::length || factor.quantity == Unit::Quantity::force)
        {
          const Use use{factor, fmt::format("the column \"{}\" ({}:{})", heading.key, table.source,
                                            table.header_line)};
          if (const Use &first = first_uses.try_emplace(factor.quantity, use).first->second;
              first.unit.in_si != factor.in_si)
            fail(fmt::format("but {} has the unit {}. Units are not converted: use one "
                             "consistent set in the whole model.",
                             first.place, first.unit.name));
        }
        else if (factor.quantity == Unit::Quantity::angle && factor.in_si != 1)
          fail("but angles are in radians, and units are not converted.");
        else if (factor.name == "%")
          fail("but units are not converted. Give a fraction.");
    }
  }

  bool
  TableUnits::empty() const
  {
    return first_uses.empty();
  }

  std::string
  TableUnits::doubt_about(const std::string &material, const double youngs_modulus) const
  {
    // A unit that no table names is taken to be the newton or the metre, which gives the material
    // the benefit of the doubt.
    double in_pascals = youngs_modulus;
    std::vector<std::string> places;
    for (const auto &[quantity, use] : first_uses)
    {
      const double size = use.unit.in_si;
      in_pascals *= quantity == Unit::Quantity::force ? size : 1 / (size * size);
      if (size != 1)
        places.push_back(fmt::format("{} in {}", use.unit.name, use.place));
    }
    constexpr double beyond_diamond = 1.5e12;
    if (places.empty() || in_pascals < beyond_diamond)
      return "";
    return fmt::format("with {}, the material \"{}\" is stiffer than diamond. Units are not "
                       "converted: its moduli must be in these units too.",
                       fmt::join(places, " and "), material);
  }
} // namespace Tenon::internal
