#pragma once

#include <array>
#include <string>
#include <vector>

namespace Tenon::internal
{
  /// The units in which a model may say that its lengths are given.
  enum class LengthUnit
  {
    metre,
    centimetre,
    millimetre,
    inch,
    foot
  };

  /// The choices of the key "Length unit", in the order of the enumerators.
  inline const std::vector<std::string> &
  length_unit_names()
  {
    static const std::vector<std::string> names = {"m", "cm", "mm", "in", "ft"};
    return names;
  }

  inline const std::string &
  symbol_of(const LengthUnit unit)
  {
    return length_unit_names()[static_cast<std::size_t>(unit)];
  }

  /// Return the factor that turns a length in the unit @p from into one in the unit @p to.
  inline double
  conversion_factor(const LengthUnit from, const LengthUnit to)
  {
    constexpr std::array<double, 5> millimetres = {1000, 10, 1, 25.4, 304.8};
    return millimetres[static_cast<std::size_t>(from)] / millimetres[static_cast<std::size_t>(to)];
  }
} // namespace Tenon::internal
