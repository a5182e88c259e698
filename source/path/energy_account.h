#pragma once

#include <tenon/base/log.h>
#include <tenon/measure/results.h>

#include "base/archive.h"
#include "system/assembler.h"

namespace Tenon::internal
{
  /// The energies of one step in time. Each is found by itself, so their balance checks the step.
  struct StepEnergy
  {
    /// @p end is a solved state that still has its step. Collective.
    StepEnergy(const Assembler &system, const State &end);

    /// What the method takes by its bias, and gives back by its lags.
    double
    numerical() const
    {
      return taken - given_back;
    }

    double kinetic;
    double strain;
    double work;

    /// What damping, friction and impacts take.
    double dissipated;
    double taken;
    double given_back;

    /// The energy of the changes in velocity and strain. In a vibration, that is the energy times
    /// the square of the phase of a step.
    double of_change;

    /// Where nothing moves, energies below this are the round-off of the loads' work.
    double least_scale;
  };

  /// Adds up the energies of a motion, and judges its steps by them. Calls that take a state are
  /// collective.
  class EnergyAccount
  {
  public:
    void open(const Assembler &system, const State &state);

    /// A step that holds an impact, or only @p settles the motion after one, says nothing about the
    /// length of the others.
    void add(const StepEnergy &step, bool settles);

    /// Book what a change of meshes has done to the energy as numerical.
    void remeasure(const Assembler &system, const State &state);

    /// Warn if the energies do not balance, and if the steps were too long for the motion.
    void review(Log &log, unsigned int n_steps) const;

    void keep(Archive &archive);

    Energy energy;

    /// The largest of the terms so far.
    double scale = 0;

  private:
    double initial_strain = 0;
    double largest_misfit = 0;

    /// The energy of the motion is the kinetic one and what the strain has changed. These are its
    /// largest value and its sum over the steps, and the sum of StepEnergy::of_change.
    double largest_motion = 0;
    double sum_of_motion = 0;
    double sum_of_changes = 0;

    /// What the method has taken in ordinary steps.
    double lost = 0;
  };
} // namespace Tenon::internal
