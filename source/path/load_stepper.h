#pragma once

#include <tenon/base/log.h>

#include "path/plastic_stepper.h"
#include "path/step_predictor.h"

namespace Tenon::internal
{
  /// Raises the load factor in steps that shrink where they fail and grow again after.
  class LoadStepper : private PathObserver
  {
  public:
    LoadStepper(EquilibriumPath &path, Log &log, double largest_step);

    /// Throws an AnalysisError if it cannot get there. Collective.
    void advance_to(double target);

    /// Refine the meshes and solve a trial again, until they are fine enough. May throw a
    /// StepFailure.
    void refine_for(Trial &trial);

    void keep(StateArchive &states);

    /// Whether an accepted step has jumped to another branch.
    bool has_snapped = false;

  private:
    void meshes_changed(const StateTransfer &transfer) override;

    double reached() const;

    /// Solve from the predictor's guess if that turns out close, and otherwise from the present
    /// state.
    Trial solve_for(double load_factor);

    /// Move the path to the load factor, or return false to ask for a smaller step.
    bool attempt(double load_factor, double target);

    /// Suspect the units if the first step fails, or moves the structure very far.
    void judge_start(bool accepted);

    /// If so, the tangent does not foretell how far a step goes.
    bool yields(const Trial &trial) const;

    /// A leap from an earlier state would forget what bodies have gone through since.
    bool has_history() const;

    /// Pass a limit point from an earlier state, where the tangent was still of use.
    bool leap_towards(double target);

    void accept(Trial trial, bool jumps);

    Log &log;
    StepPredictor predictor;
    PlasticStepper plastic;

    /// The size of the next step, its limit, and the factor by which it grows after a success.
    double largest;
    double size;
    double growth = 1;

    /// How many attempts have failed since the last that succeeded.
    unsigned int n_failures = 0;

    /// The step in which the last attempt would have turned no hinge too far.
    double smooth_size = 1;
    /// The start of the last step that was not tiny.
    std::optional<State> anchor;
    /// Whether no step that moves the structure has been tried yet.
    bool is_at_rest;
  };
} // namespace Tenon::internal
