#include "base/parameters/units.h"
#include "base/text.h"

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    constexpr double degree = std::numbers::pi / 180;

    /// Return the known units with the longest names first, so that the parser takes "mm" before
    /// "m". Of two names that differ only in letter case, the more usual one comes first.
    std::vector<Unit::Factor>
    simple_units()
    {
      using enum Unit::Quantity;
      constexpr double pound = 4.4482216152605;
      constexpr double inch = 0.0254;
      std::vector<Unit::Factor> units;
      const auto add = [&](const Unit::Quantity quantity, const double in_si, const char *names)
      {
        for (const std::string &name : split(names, ' '))
          units.push_back({name, quantity, in_si});
      };
      add(length, 1, "m meter meters metre metres");
      add(length, 1e3, "km");
      add(length, 1e-1, "dm");
      add(length, 1e-2, "cm");
      add(length, 1e-3, "mm");
      add(length, 1e-6, "um \u00B5m \u03BCm");
      add(length, inch, "in inch inches");
      add(length, 12 * inch, "ft foot feet");
      add(force, 1, "N");
      add(force, 10, "daN");
      add(force, 1e3, "kN");
      add(force, 1e6, "MN");
      add(force, 1e-3, "mN");
      add(force, 9.80665, "kgf");
      add(force, 9806.65, "tf");
      add(force, pound, "lbf lb lbs");
      add(force, 1e3 * pound, "kip kips");
      add(angle, 1, "rad radian radians");
      add(angle, 1e-3, "mrad");
      add(angle, degree, "deg degree degrees \u00B0");
      add(angle, 0.9 * degree, "gon");
      add(other, 1, "Pa kg s");
      add(other, 1e3, "kPa");
      add(other, 1e6, "MPa");
      add(other, 1e9, "GPa");
      add(other, pound / (inch * inch), "psi");
      add(other, 1e3 * pound / (inch * inch), "ksi");
      add(other, 1e-2, "%");
      std::ranges::stable_sort(units, std::greater(),
                               [](const Unit::Factor &unit) { return unit.name.size(); });
      return units;
    }

    std::optional<Unit>
    parse_unit(std::string_view text, const bool case_matters)
    {
      static const std::vector<Unit::Factor> known = simple_units();
      Unit unit;
      for (int sign = 1; !text.empty();)
      {
        if (std::string_view(" *.-/").find(text[0]) != std::string_view::npos &&
            !unit.factors.empty())
        {
          sign = text[0] == '/' ? -1 : sign;
          text.remove_prefix(1);
          continue;
        }
        const auto factor = std::ranges::find_if(
          known,
          [&](const Unit::Factor &simple)
          {
            return case_matters ? text.starts_with(simple.name) :
                                  boost::istarts_with(text, simple.name, std::locale::classic());
          });
        if (factor == known.end())
          return {};
        text.remove_prefix(factor->name.size());
        text.remove_prefix(text.starts_with('^') ? 1 : 0);
        const bool has_power = !text.empty() && text[0] >= '2' && text[0] <= '6';
        unit.in_si *= std::pow(factor->in_si, sign * (has_power ? text[0] - '0' : 1));
        text.remove_prefix(has_power ? 1 : 0);
        unit.factors.push_back(*factor);
      }
      return unit.factors.empty() ? std::nullopt : std::optional(unit);
    }

    /// Format a number with an exponent that is a multiple of three, as in 210e9.
    std::string
    engineering_form(const double value)
    {
      const double size = std::abs(value);
      if (size == 0 || (size >= 1e-3 && size < 1e4))
        return fmt::format("{:.12g}", value);
      const double exponent = 3 * std::floor(std::log10(size) / 3 + 1e-13);
      return fmt::format("{:.12g}e{}", value / std::pow(10., exponent), exponent);
    }
  } // namespace

  std::optional<Unit>
  unit_named(const std::string &text)
  {
    constexpr std::size_t longest_name = 40;
    if (text.size() > longest_name)
      return {};
    std::string plain = trim(text);
    for (const auto &[sign, replacement] : {std::pair("\u00B2", "2"), std::pair("\u00B3", "3"),
                                            std::pair("\u2074", "4"), std::pair("\u00B7", "*")})
      boost::replace_all(plain, sign, replacement);
    const std::optional<Unit> exact = parse_unit(plain, true);

    // A name that fails is tried again without regard to letter case, except that a nanometre must
    // not pass for a newton metre.
    return exact || plain == "nm" ? exact : parse_unit(plain, false);
  }

  std::string
  advice_on_unit(const std::string &text)
  {
    double value = 0;
    const char *const end = text.data() + text.size();
    const auto [stop, error] =
      std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
    if (error != std::errc() || !std::isfinite(value))
      return "";
    const std::string rest = trim(std::string_view(stop, end));
    const std::optional<Unit> unit = unit_named(rest.substr(rest.starts_with('*') ? 1 : 0));
    if (!unit || !std::isfinite(value * unit->in_si))
      return "";
    if (unit->in_si == degree)
      return fmt::format("Numbers have no units, and angles are in radians: write {}*pi/180.",
                         value);
    return fmt::format("Numbers have no units, and the whole model must use one consistent set. In "
                       "SI (N, m, kg, s), write {}.",
                       engineering_form(value * unit->in_si));
  }
} // namespace Tenon::internal
