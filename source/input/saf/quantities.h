#pragma once

#include <numbers>
#include <string_view>

/// The format prescribes the unit of every column, in a metric and an imperial system. A model from
/// either is in newtons, metres, kilograms, kelvins and radians.
namespace Tenon::internal::saf
{
  /// A unit, with its size in the units of the model.
  struct Unit
  {
    std::string_view symbol;
    double size;
  };

  struct Quantity
  {
    Unit metric;
    Unit imperial;
  };

  namespace in
  {
    constexpr double gravity = 9.80665;
    constexpr double inch = 0.0254;
    constexpr double foot = 12 * inch;
    constexpr double square_foot = foot * foot;
    constexpr double pound = 0.45359237;
    constexpr double kip = 1000 * pound * gravity;
    constexpr double degree = std::numbers::pi / 180;

    constexpr Quantity ratio = {{"", 1}, {"", 1}};
    constexpr Quantity length = {{"m", 1}, {"ft", foot}};
    constexpr Quantity dimension = {{"mm", 1e-3}, {"in", inch}};
    constexpr Quantity angle = {{"deg", degree}, {"deg", degree}};
    constexpr Quantity small_angle = {{"mrad", 1e-3}, {"deg", degree}};
    constexpr Quantity area = {{"m2", 1}, {"ft2", square_foot}};
    constexpr Quantity second_moment = {{"m4", 1}, {"ft4", square_foot *square_foot}};
    constexpr Quantity warping = {{"m6", 1}, {"ft6", square_foot *square_foot *square_foot}};
    constexpr Quantity density = {{"kg/m3", 1}, {"lb/ft3", pound / foot / square_foot}};
    constexpr Quantity modulus = {{"MPa", 1e6}, {"ksi", kip / inch / inch}};
    constexpr Quantity expansion = {{"1/K", 1}, {"1/°F", 1.8}};
    constexpr Quantity temperature = {{"°C", 1}, {"°F", 1 / 1.8}};
    constexpr Quantity force = {{"kN", 1e3}, {"kip", kip}};
    constexpr Quantity moment = {{"kNm", 1e3}, {"kipft", kip *foot}};
    constexpr Quantity line_force = {{"kN/m", 1e3}, {"kip/ft", kip / foot}};
    constexpr Quantity line_moment = {{"kNm/m", 1e3}, {"kipft/ft", kip}};
    constexpr Quantity spring = {{"MN/m", 1e6}, {"kip/ft", kip / foot}};
    constexpr Quantity turning_spring = {{"MNm/rad", 1e6}, {"kipft/deg", kip / degree *foot}};
    constexpr Quantity bedding = {{"MN/m2", 1e6}, {"kip/ft2", kip / square_foot}};
    constexpr Quantity turning_bedding = {{"MNm/rad/m", 1e6}, {"kipft/deg/ft", kip / degree}};
  } // namespace in
} // namespace Tenon::internal::saf
