#include "path/energy_account.h"
#include "structure/masses.h"
#include "structure/time_step.h"

#include <fmt/format.h>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// The energies may be out of balance by this share.
    constexpr double tolerated_misfit = 1e-3;

    /// With fewer steps in a period, that is off by more than 2 %.
    constexpr double fewest_steps_per_period = 12;

    /// The share of the energy that the method may damp away.
    constexpr double tolerated_loss = 0.05;
  } // namespace

  StepEnergy::StepEnergy(const Assembler &system, const State &end)
  {
    const TimeStep &step = *end.step;
    const Structure &structure = end.discretization();
    const Masses &masses = structure.masses();
    const EnergyTerms elastic = system.energy_at(end);

    std::vector<double> change = step.change_to(end);
    const std::vector<double> loads = system.loads_at(end);
    work = elastic.work + dealii::Utilities::MPI::sum(as_vector(loads).dot(as_vector(change)),
                                                      structure.communicator);

    double load_sum = 0;
    for (std::size_t i = 0; i < structure.scales.size(); ++i)
      if (structure.scales[i] < unmeasured_scale)
        load_sum += std::abs(loads[structure.owned_places[i]]) * structure.scales[i];
    least_scale = 1e-13 * dealii::Utilities::MPI::sum(load_sum, structure.communicator);

    std::vector<double> gain(change.size());
    std::ranges::transform(end.velocities, step.start.velocities, gain.begin(), std::minus());
    const std::vector<double> impulse = masses.times(gain);
    const auto on_impulse = [&](const std::vector<double> &rates)
    {
      return dealii::Utilities::MPI::sum(as_vector(rates).dot(as_vector(impulse)),
                                         structure.communicator);
    };
    const double squares = elastic.of_change + on_impulse(gain);

    kinetic = masses.dot(end.velocities, end.velocities) / 2;
    strain = elastic.stored;
    taken = step.weights.bias * squares;
    given_back = elastic.of_lag + on_impulse(step.velocity_lags);
    of_change = squares / 2;
    dissipated = elastic.dissipated + step.weights.viscosity * elastic.of_change;
    if (step.mass_damping != 0)
      dissipated += step.mass_damping / step.weights.length * masses.dot(change, change, &end);
  }

  void
  EnergyAccount::open(const Assembler &system, const State &state)
  {
    energy.kinetic = state.discretization().masses().dot(state.velocities, state.velocities) / 2;
    energy.strain = initial_strain = system.energy_at(state).stored;
    energy.initial = scale = energy.kinetic + energy.strain;
  }

  void
  EnergyAccount::add(const StepEnergy &step, const bool settles)
  {
    energy.kinetic = step.kinetic;
    energy.strain = step.strain;
    energy.work += step.work;
    energy.dissipated += step.dissipated + step.numerical();
    energy.numerical += step.numerical();
    scale = std::max({scale, step.least_scale, energy.kinetic, energy.strain, std::abs(energy.work),
                      energy.dissipated});

    const double misfit =
      energy.kinetic + energy.strain + energy.dissipated - energy.initial - energy.work;
    largest_misfit = std::max(largest_misfit, std::abs(misfit));
    energy.relative_error = scale > 0 ? largest_misfit / scale : 0;
    if (settles)
      return;

    const double motion = energy.kinetic + std::abs(energy.strain - initial_strain);
    largest_motion = std::max(largest_motion, motion);
    sum_of_motion += std::max(motion, step.of_change / 4);
    sum_of_changes += step.of_change;
    lost += step.numerical();
  }

  void
  EnergyAccount::remeasure(const Assembler &system, const State &state)
  {
    const double before = energy.kinetic + energy.strain;
    energy.kinetic = state.discretization().masses().dot(state.velocities, state.velocities) / 2;
    energy.strain = system.energy_at(state).stored;
    const double loss = before - energy.kinetic - energy.strain;
    energy.dissipated += loss;
    energy.numerical += loss;
  }

  void
  EnergyAccount::review(Log &log, const unsigned int n_steps) const
  {
    // A structure that stays in its equilibrium has nothing but round-off to judge.
    if (!(largest_motion > 1e-10 * scale))
      return;
    if (energy.relative_error > tolerated_misfit)
      log.warn(fmt::format("the energies are out of balance by {:.1e} of their size. The results "
                           "are no more accurate than that. Raise Steps, or lower the Tolerance.",
                           energy.relative_error));

    const double steps_per_period =
      2 * std::numbers::pi * std::sqrt(sum_of_motion / sum_of_changes);
    const double loss = lost / (largest_motion + energy.dissipated - energy.numerical);
    if (steps_per_period < fewest_steps_per_period)
      log.warn(fmt::format("the steps are too long for the response: a period of the motion has at "
                           "most {:.0f} of them. Raise Steps to {:.0f} or more.",
                           std::ceil(steps_per_period),
                           std::ceil(2 * fewest_steps_per_period / steps_per_period) * n_steps));
    else if (loss > tolerated_loss)
      log.warn(fmt::format("the steps are too long for the response: the integration has damped "
                           "away {:.0f} % of the energy. Raise Steps.",
                           100 * std::min(loss, 1.)));
  }

  void
  EnergyAccount::keep(Archive &archive)
  {
    archive.keep("time/scale of energy", scale);
    archive.keep("time/initial strain energy", initial_strain);
    archive.keep("time/largest misfit", largest_misfit);
    archive.keep("time/largest motion", largest_motion);
    archive.keep("time/sum of motion", sum_of_motion);
    archive.keep("time/sum of changes", sum_of_changes);
    archive.keep("time/lost", lost);
  }
} // namespace Tenon::internal
