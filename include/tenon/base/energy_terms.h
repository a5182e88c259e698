#pragma once

namespace Tenon
{
  /// What a cell or a constraint adds to the balance of energy, at a state or over a step in time.
  struct EnergyTerms
  {
    EnergyTerms &
    operator+=(const EnergyTerms &other)
    {
      stored += other.stored;
      of_change += other.of_change;
      of_lag += other.of_lag;
      dissipated += other.dissipated;
      work += other.work;
      return *this;
    }

    /// The elastic energy, at the end of the step if there is one.
    double stored = 0;

    /// The products d . D d and lag . D d, for the stiffness D and the change d of the strains over
    /// the step. See StepWeights.
    double of_change = 0;
    double of_lag = 0;

    /// What dashpots, friction and impacts take during the step.
    double dissipated = 0;

    /// What prescribed motions put in during the step.
    double work = 0;
  };
} // namespace Tenon
