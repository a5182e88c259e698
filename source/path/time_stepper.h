#pragma once

#include <tenon/path/path.h>

#include "path/end_forces.h"
#include "path/energy_account.h"
#include "path/path_warnings.h"
#include "path/recorder.h"
#include "structure/time_step.h"

namespace Tenon::internal
{
  class MeshReview;

  /**
   * Integrates the motion by the generalized-alpha method, in the form of TimeStep that keeps
   * energy and momenta if it has no bias. Calls are collective.
   *
   * The method needs a smooth motion. So at the start, at each jump of a load or a prescribed
   * velocity, and when a one-way part or friction has switched, the motion first settles in three
   * tiny steps of Euler's backward method. Those bring parts without mass into equilibrium, take
   * out the velocities that the constraints forbid, and give the forces to go on from.
   */
  class TimeStepper
  {
  public:
    TimeStepper(EquilibriumPath &path,
                Recorder &recorder,
                PathWarnings &warnings,
                Log &log,
                const Path::TimeStepping &settings);

    /// Go from rest to the time 0. A run that resumes calls keep() instead.
    void start();

    /// Throws an AnalysisError if it cannot get there.
    void advance_to(double target);

    void keep(StateArchive &states);

  private:
    double time() const;

    /// Where the next ordinary step towards the @p target must end at the latest.
    double next_stop(double target) const;

    /// @p share_of_lags is below 1 where the lags would give back more energy than the bias takes.
    std::shared_ptr<const TimeStep> plan(double end, double share_of_lags) const;

    /// The end of a step as the last steps let expect it.
    State guess_for(double end) const;
    Trial solve(State guess, double end, double share_of_lags);

    /// Take one step, or refine the meshes for it. May throw a StepFailure.
    void step_to(double end, bool is_reported);

    /// Whether a one-way part or friction has switched, so that forces or velocities jump.
    bool has_switched(const Trial &trial) const;
    void accept(Trial trial);
    void remember_trends(const State &end);
    void find_end_forces(State &end);

    /// Refine the automatic meshes that are too coarse for the present state.
    void review_meshes();

    /// Both return whether a mesh has changed. The motion then goes on from the present state.
    bool refine_for(const Trial &trial);
    bool refine(const MeshReview &review);

    void tell_recorder();

    EquilibriumPath &path;
    Recorder &recorder;
    PathWarnings &warnings;
    Log &log;
    const Path::TimeStepping settings;
    const AlphaMethod method;

    /// The length of a reported step, and that of the next attempt.
    const double nominal;
    double size;
    unsigned int n_failures = 0;
    unsigned int n_reviews = 0;

    /// How many settling steps are due, and whether the next one must keep all gaps and friction as
    /// they are.
    unsigned int n_settling = 0;
    bool holds_contacts = false;

    /// The ordinary steps since the motion has settled.
    unsigned int n_smooth = 0;

    /// See AlphaMethod::next_trend().
    std::vector<double> value_trends;
    std::vector<double> velocity_trends;
    std::vector<double> strain_trends;

    /// The mean velocities in the last two steps and the lengths of those, the latest first.
    std::array<std::vector<double>, 2> rates;
    std::array<double, 2> lengths = {};

    /// For the last two steps, the share of the lags that would have left the energy as it was.
    std::array<double, 2> neutral_shares = {1, 1};

    EndForces end_forces;
    EnergyAccount account;

    /// The last step as it was solved.
    std::shared_ptr<const State> solved;
  };
} // namespace Tenon::internal
