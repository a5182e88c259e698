#pragma once

#include <optional>
#include <string>
#include <vector>

/// Tenon converts no units. It knows their names in order to tell users who mix them.
namespace Tenon::internal
{
  /// A product of simple units, such as kN/m^2.
  struct Unit
  {
    enum class Quantity
    {
      length,
      force,
      angle,
      other
    };

    struct Factor
    {
      std::string name;
      Quantity quantity;
      double in_si;
    };

    std::vector<Factor> factors;
    double in_si = 1;
  };

  /// Return the unit that a text such as "kN/m^2" stands for, or nothing if it is no known unit.
  std::optional<Unit> unit_named(const std::string &text);

  /// If the text is a number with a unit, return a sentence that says what to write instead.
  /// Otherwise return an empty string.
  std::string advice_on_unit(const std::string &text);
} // namespace Tenon::internal
