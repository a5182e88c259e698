#pragma once

#include <tenon/measure/results.h>

#include "measure/modal_peaks.h"
#include "measure/modes.h"
#include "path/equilibrium_path.h"
#include "path/state_archive.h"
#include "path/stopwatch.h"

namespace Tenon::internal
{
  /// Keeps the Results of a path, and the shapes of their modes. Calls are collective.
  class Recorder : public PathObserver
  {
  public:
    /// The results are those of the state at rest.
    Recorder(EquilibriumPath &path, Stopwatch &stopwatch);

    const Results &results() const;
    const std::vector<ModeShape> &modes() const;

    /// Bring the results up to the present state and effort.
    void measure();

    /// Forget the steps so far, once the path is back at rest.
    void restart();

    /// The same as a new step, with the check of its balance.
    void record_step();

    /// Add what is measured only once, when the analysis has ended in either way.
    void finish(bool has_converged);

    const ModeShape &add_mode(const State &from, std::vector<double> direction);
    void add_buckling_factor(double factor);
    void set_vibrations(std::vector<Vibration> vibrations, double mass);
    void add_critical_point(const CriticalPoint &point);
    void set_findings(std::vector<Finding> findings);
    void set_mechanism(const std::optional<FreeMotion> &mechanism);

    /// Note how far a motion has come. The balance is checked over the step in time that @p solved
    /// ends.
    void set_dynamics(const Dynamics &dynamics, std::shared_ptr<const State> solved);

    /// Write the results so far to a checkpoint, or read them once the path has read its state.
    void keep(StateArchive &states);

    /// Without this, finish() leaves out the largest stresses, which are costly to find.
    bool measures_stresses = true;

    /// If there are any, they take the place of the present state in all motions and forces.
    std::optional<ModalPeaks> peaks;

  private:
    void accepting(const Trial &trial, Instability instability) override;
    void meshes_changed(const StateTransfer &transfer) override;

    void measure_effort();
    void measure_state();
    void measure_balance();
    void keep_modes(StateArchive &states);

    Stopwatch &stopwatch;
    Results recorded;
    std::vector<ModeShape> shapes;
    std::shared_ptr<const State> last_step;

    /// Those of the last accepted state, if they are asked for.
    std::optional<ConditionNumbers> condition_numbers;

    /// See BalanceCheck.
    double force_scale = 0;

    /// The linear solver counts from the start of this process only.
    std::size_t restored_linear_iterations = 0;

    /// What the solver had counted for other simulations before this one.
    std::size_t foreign_linear_iterations = 0;
  };

  /// Write or read it under a name.
  void keep_dynamics(const std::string &name, Dynamics &dynamics, Archive &archive);
} // namespace Tenon::internal
