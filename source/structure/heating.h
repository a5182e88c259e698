#pragma once

#include "structure/state.h"

namespace Tenon::internal
{
  /// Return the same pattern of temperature times a factor.
  Heating scaled(Heating heating, double factor);

  /// The temperature of a body under the loads of a state, at the state's instant or at another.
  Heating heating_of(const PlacedBody &placed, const State &state);
  Heating heating_of(const PlacedBody &placed, const State &state, const Instant &when);

  /// Roughly the largest strain that temperature and pretension would cause in free bodies. It
  /// tells the size of a state in which nothing can move. Collective.
  double largest_free_strain(const State &state);
} // namespace Tenon::internal
