#pragma once

#include "path/equilibrium_path.h"
#include "path/state_archive.h"

namespace Tenon::internal
{
  /**
   * Helps a LoadStepper where a structure has yielded. As that nears its collapse load, the load
   * factor no longer tells the state, so the steps are then set by the displacements. They go on
   * until the load is reached, falls, or stays. Calls are collective.
   */
  class PlasticStepper : private PathObserver
  {
  public:
    explicit PlasticStepper(EquilibriumPath &path);

    /// Whether a step would leave out too much of the history.
    bool is_too_long(const State &next) const;

    /// Whether to call push_towards(), after this many steps of the load factor have failed in a
    /// row.
    bool should_lead(unsigned int n_failures) const;

    /// Take a step along the last one. Return false if that fails or passes the @p target. Throws
    /// an AnalysisError if the load has reached its peak.
    bool push_towards(double target);

    /// Throw an AnalysisError if the path has reached a plateau.
    void stop_on_plateau();

    void keep(StateArchive &states);

  private:
    /// Whether there is an equilibrium nearby at this load factor. Where heat drives the path, the
    /// displacements may stand still, and so only seem to show a peak.
    bool carries(double load_factor);

    void accepting(const Trial &trial, Instability instability) override;
    void meshes_changed(const StateTransfer &transfer) override;

    /// Solve in the plane that lies this many times the last step ahead, on meshes that are fine
    /// enough. The @p normal is carried over to those. May throw a StepFailure.
    Trial solve_ahead(double factor, Direction &normal);

    std::optional<Direction> last_step;

    /// The length of the next step, as a share of the path so far.
    double share;
  };
} // namespace Tenon::internal
