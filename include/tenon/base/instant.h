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

  /**
   * How a step in time weights its two ends. Elastic forces take their directions halfway through
   * the step, and their sizes from the strains
   *
   *     (1 - end()) e_start + end() e_end - lag.
   *
   * With the weight 1/2 and no lag, their work is the change of the stored energy.
   */
  struct StepWeights
  {
    double
    end() const
    {
      return 0.5 + bias + viscosity;
    }

    /// The time that the step takes.
    double length = 0;

    /// The weight by which the method damps what it cannot resolve. The lag takes it back for
    /// smooth motions.
    double bias = 0;

    /// Rayleigh's factor on the stiffness, over the length.
    double viscosity = 0;
  };
} // namespace Tenon
