#include "base/parameters/components.h"
#include "joint/axes.h"
#include "joint/chain.h"
#include "joint/endless_turning.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    constexpr std::string_view between_bounds = "..";

    const std::vector<std::string> &
    component_names()
    {
      static const std::vector<std::string> names = {"u1", "u2", "u3", "r1", "r2", "r3", "s"};
      return names;
    }
  } // namespace

  static void
  parse_value(const std::string &text, Releases::Travel &travel)
  {
    const std::size_t dots = text.find(between_bounds);
    if (dots == std::string::npos || trim(text) == between_bounds)
      throw InputError(fmt::format(
        "expected the travel, as in \"-0.01 .. 0.02\" or \".. 0.02\", but found \"{}\".", text));
    const std::array<std::string, 2> pieces = {trim(text.substr(0, dots)),
                                               trim(text.substr(dots + between_bounds.size()))};
    for (std::size_t side = 0; side < 2; ++side)
      if (!pieces[side].empty())
        parse_value(pieces[side], travel.bounds[side].emplace());
    const auto &[lower, upper] = travel.bounds;
    if (lower.value_or(0) > 0 || upper.value_or(0) < 0 || lower == upper)
      throw InputError(fmt::format(
        "the travel \"{}\" must include 0, where it starts, and have some length.", text));
  }

  static std::string
  print_value(const std::optional<Releases::Travel> &travel)
  {
    const auto &[lower, upper] = travel.value().bounds;
    return trim(fmt::format("{} {} {}", lower ? print_value(*lower) : "", between_bounds,
                            upper ? print_value(*upper) : ""));
  }

  void
  Releases::declare_parameters(ParameterSet &parameters)
  {
    const std::vector<std::string> &names = component_names();
    parameters.add_flags(
      "Release", released, release_names(),
      "The slides along, and turns about, the directions 1, 2 and 3 that are free.");
    parameters.add("Release axes", axes,
                   "Directions 1 and 2 as global vectors, as in 1,1,0; 0,0,1. By default the "
                   "section's, or x and y for a tie.");
    add_components(parameters, "Stiffness", stiffness, names,
                   "Springs on released components, as in r2: 100, u3: 5e4.");
    add_components(parameters, "Damping", damping, names,
                   "Dashpots on released components, as forces per velocity.");
    add_components(parameters, "Motion", motion, names,
                   "Prescribed motions of released components, as in r3: 2*pi.");
    add_components(
      parameters, "Friction", friction, names,
      "Coulomb's coefficients, as in u3: 0.3. For a rotation, times the pin's radius.");
    add_components(parameters, "Slip force", slip_force, names,
                   "A force or moment that friction holds besides, as from a bolt's preload.");
    add_components(
      parameters, "Stops", stops, names,
      "The travel of released components, as in u3: -0.01 .. 0.02. Either bound may be left out.");
  }

  void
  Releases::check() const
  {
    for (unsigned int i = 0; i <= along; ++i)
    {
      const std::string &name = component_names()[i];
      for (const auto &[key, is_set] :
           {std::pair("Stiffness", stiffness[i].has_value()),
            std::pair("Damping", damping[i].has_value()),
            std::pair("Motion", motion[i].has_value()), std::pair("Stops", stops[i].has_value()),
            std::pair("Friction", friction[i].has_value()),
            std::pair("Slip force", slip_force[i].has_value())})
        if (is_set && i == along && !slides)
          throw ValueError(
            key, "s is the travel along a member. It needs a link with At and \"Slides = true\".");
        else if (is_set && i < along && !released[i])
          throw ValueError(key, fmt::format("{} is not released. Add it to Release.", name));
      if (stops[i] && (motion[i] || friction[i] || slip_force[i]))
        throw ValueError("Stops",
                         fmt::format("{} has a Motion or friction, which would hold it a second "
                                     "time at a stop, with unknown shares of the force. ",
                                     name));
      if (const auto &angle = motion[i]; angle && i >= 3 && i < along)
        refuse_endless_turning("Motion", *angle);
      if (friction[i] && i < along && released[0] && released[1] && released[2])
        throw ValueError(
          "Friction",
          "with all three slides released, no force presses on the joint. Use \"Slip force\".");
    }
    if (slides && released[2] && axes.empty() && !stiffness[2] && !motion[2] && !slip_force[2] &&
        !friction[2] && !stiffness[along] && !motion[along] && !slip_force[along] &&
        !friction[along])
      throw ValueError("Release", "the link Slides along direction 3 already. Remove u3.");
    if (!axes.empty() && std::ranges::count(released, true) == 0)
      throw ValueError("Release axes", "nothing is released, so they have no effect.");
    check_axes("Release axes", axes);
  }

  Matrix3
  Releases::directions(const Matrix3 &frame) const
  {
    return frame_of_axes(axes, frame);
  }

  std::optional<double>
  Releases::stop_at(const unsigned int component, const int sign) const
  {
    return stops[component].value_or(Travel()).bounds[sign > 0 ? 0 : 1];
  }

  std::vector<Gapped::Gap>
  Releases::gaps_of(const unsigned int component) const
  {
    std::vector<Gapped::Gap> own;
    for (const int sign : {1, -1})
      if (const std::optional<double> bound = stop_at(component, sign))
        own.push_back({component, sign, *bound != 0});
    return own;
  }

  std::vector<Gapped::Gap>
  Releases::gaps() const
  {
    std::vector<Gapped::Gap> all;
    for (unsigned int i = 0; i < 6; ++i)
      std::ranges::copy(gaps_of(i), std::back_inserter(all));
    return all;
  }

  Releases
  Releases::within(const std::optional<Plane> &plane, const Matrix3 &frame) const
  {
    Releases rest = *this;
    if (!plane || std::ranges::count(released, true) == 0)
      return rest;

    // An imperfection may tilt a section a little.
    constexpr double tolerance = 1e-4;
    const Matrix3 rows = directions(frame);
    std::string hinge = "none of r1, r2 and r3";
    for (unsigned int i = 0; i < 6; ++i)
    {
      const std::string &name = release_names()[i];
      const double cosine = std::abs(rows[i % 3][normal_of(*plane)]);
      const bool is_normal = cosine > 1 - tolerance * tolerance;
      if (released[i] && !is_normal && cosine > tolerance)
        throw ValueError(
          "Release",
          fmt::format("the axis of {} is skew to the model's Plane. Set the Release axes.", name));
      if (is_normal && i >= 3)
        hinge = name;
      if (is_normal == (i >= 3))
        continue;
      if (motion[i])
        throw ValueError("Motion", fmt::format("{} moves out of the model's Plane.", name));
      rest.released[i] = false;
      rest.stops[i].reset();
      rest.stiffness[i] = rest.damping[i] = rest.friction[i] = rest.slip_force[i] = std::nullopt;
    }
    if (std::ranges::count(rest.released, true) == 0)
      throw ValueError(
        "Release",
        fmt::format("it frees nothing in the model's Plane, in which {} is a hinge here.", hinge));
    return rest;
  }
} // namespace Tenon::internal
