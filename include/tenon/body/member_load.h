#pragma once

#include <tenon/base/heating.h>
#include <tenon/base/schedule.h>

#include <deal.II/base/point.h>

#include <optional>

namespace Tenon
{
  /// A load on a stretch of a member, per length at rest, or on one section.
  struct MemberLoad
  {
    enum class Directions
    {
      global,
      section
    };

    bool
    is_concentrated() const
    {
      return start == end;
    }

    bool
    has_temperature() const
    {
      return !temperature.is_zero() || !temperature_gradient[0].is_zero() ||
             !temperature_gradient[1].is_zero();
    }

    /// Fractions of the member's length.
    double start = 0;
    double end = 1;

    VectorSchedule force = {};
    VectorSchedule moment = {};
    /// They work on the section's directors 1 and 2.
    std::array<VectorSchedule, 2> director_couples = {};

    /// Factors at the start and the end, between which the load varies linearly.
    std::array<double, 2> taper = {1, 1};

    /// In which the vectors are given, at rest.
    Directions directions = Directions::global;
    /// Whether they turn with the section.
    bool is_follower = false;
    /// Where the force acts, in the section as drawn. On the axis if absent.
    std::optional<dealii::Point<2>> point = {};

    /// The rise in temperature on the axis, and its slopes along the section's directions 1 and 2.
    Schedule temperature = {};
    std::array<Schedule, 2> temperature_gradient = {};
    /// If there is one, the rise is the temperature times this function over the section.
    std::shared_ptr<const TemperatureProfile> temperature_profile = {};

    /// The name of its load case. Without one, it acts in every combination.
    std::string load_case = {};
  };

  /// A rise in temperature throughout a solid.
  struct SolidLoad
  {
    /// The rise at the global origin, and its slopes along x, y and z.
    Schedule temperature = {};
    VectorSchedule temperature_gradient = {};

    /// The name of its load case. Without one, it acts in every combination.
    std::string load_case = {};
  };
} // namespace Tenon
