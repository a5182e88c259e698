#pragma once

#include <tenon/simulation/state_view.h>

namespace Tenon::internal
{
  /// For each member, the fractions of its length at which it is drawn. It has none if it is not.
  using AxisStations = std::vector<std::vector<double>>;

  /// For the drawn members that this rank answers for, the motion at each station.
  using AxisShifts = std::map<unsigned int, std::vector<SectionShift>>;

  /// Measure the drawn members in a state or a mode. The call is collective.
  AxisShifts axis_shifts(const StateView &view, const AxisStations &stations);
} // namespace Tenon::internal
