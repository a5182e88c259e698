#pragma once

#include <optional>

namespace Tenon
{
  /// The place of a step on its path. In statics, only the load factor is set.
  struct Instant
  {
    /// The factor by which proportional loads are multiplied.
    double load_factor = 0;

    /// The physical time. Where there is none, the load factor takes its place in a Schedule.
    std::optional<double> time = {};

    /// The derivative of the velocity by the displacement, in the method of time integration.
    double velocity_factor = 0;

    /// The same derivative of the acceleration. With the mass matrix M, the tangent is K +
    /// acceleration_factor M.
    double acceleration_factor = 0;

    /// The factor on all that the load factor leaves alone: pretension, constant loads and the
    /// travel of stops. It is 1 except while the solver brings those on, or takes their linear
    /// effect.
    double constant_factor = 1;
  };
} // namespace Tenon
