#pragma once

#include "path/state_archive.h"

#include <deque>

namespace Tenon::internal
{
  /// The weights of the generalized-alpha method that has a given spectral radius at infinite
  /// frequency.
  struct AlphaMethod
  {
    explicit AlphaMethod(double spectral_radius);

    /// The trend of a quantity after a step of this @p length in which it has made a @p change. The
    /// lag of the next step is its bias and length times that.
    double
    next_trend(const double trend, const double change, const double length) const
    {
      return (1 + memory) * change / length - memory * trend;
    }

    /// See StepWeights.
    double bias;

    /// The weight of the earlier trend in the next.
    double memory;

    /// Whether a vibration that changes its sign with every step dies away soon.
    bool is_damping;
  };

  /**
   * A step in time is solved for the means of the multipliers and the accelerations over it. This
   * class finds their values at its end. A Direction holds both, with the accelerations as its
   * values.
   *
   * A damping method is inverted exactly, so that in a linear system the forces are those of the
   * displacements. For the others that would ring for ever. They get a polynomial through the last
   * four means that is blind to a change of sign with every step.
   */
  class EndForces
  {
  public:
    /// Start anew from known values.
    void restart(Direction now);

    /// Return the values at the end of a step with these weights and this @p mean.
    const Direction &
    after_step(Direction mean, const StepWeights &weights, const AlphaMethod &method);

    void keep(StateArchive &states);

  private:
    void extrapolate(Direction mean, double length);

    Direction values;
    Direction trend;

    /// The last means with the lengths of their steps, the latest first.
    std::deque<Direction> means;
    std::vector<double> lengths;
  };
} // namespace Tenon::internal
