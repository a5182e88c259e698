#pragma once

#include "path/load_stepper.h"

namespace Tenon::internal
{
  /**
   * The same model with beams in place of its bricks. It follows the path with all the small steps
   * that takes, and the bricks start each reported step from its solution. Every rank solves it
   * alone. Calls are collective.
   */
  class BeamGuide
  {
  public:
    /// Empty if the model is not mostly bricks.
    static std::unique_ptr<BeamGuide> create_for(EquilibriumPath &path, Log &log);

    BeamGuide(EquilibriumPath &path, Log &log, Model beam_model);

    /// Move the path to the load factor. If that fails, the path is unchanged and needs no guide.
    bool lead_to(double load_factor, LoadStepper &path_stepper);

    bool has_warned_of_difference = false;

  private:
    bool advance_beams(double load_factor);
    void compare(const State &solution, const State &guess);
    State guess_from_beams() const;
    void copy_bodies(State &guess) const;
    void copy_constraints(State &guess) const;

    EquilibriumPath &path;
    Log &log;
    Model model;
    Log unseen;
    EquilibriumPath beams;
    LoadStepper stepper;
  };
} // namespace Tenon::internal
