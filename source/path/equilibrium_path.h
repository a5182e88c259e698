#pragma once

#include "base/archive.h"
#include "path/schedule_survey.h"
#include "path/yield_tracker.h"
#include "structure/state_transfer.h"
#include "system/switcher.h"

namespace Tenon::internal
{
  class EquilibriumPath;

  /// A converged state that has not been accepted yet.
  struct Trial
  {
    State state;
    Newton::Outcome outcome;

    /// Newton::factorization_number() while that was this state's tangent, or zero.
    std::size_t factorization = 0;

    /// Whether it is known that no beam yields here without following that.
    bool is_reviewed = false;
  };

  /// Whether a loss of stability is news to the user.
  enum class Instability
  {
    warned_of,
    expected
  };

  /// Learns what happens on a path, for as long as it lives. The path knows nothing else of
  /// results, warnings and checkpoints.
  class PathObserver
  {
  public:
    explicit PathObserver(EquilibriumPath &path);
    PathObserver(const PathObserver &) = delete;
    PathObserver &operator=(const PathObserver &) = delete;
    virtual ~PathObserver();

    /// Called before each Newton iteration. It may throw, to give up the solve.
    virtual void
    before_iteration()
    {
    }

    /// Called while the path still has its earlier state.
    virtual void
    accepting(const Trial & /*trial*/, Instability /*instability*/)
    {
    }

    /// Called once the path has its new structure.
    virtual void
    meshes_changed(const StateTransfer & /*transfer*/)
    {
    }

    /// Called between steps, when no solved work is pending.
    virtual void
    paused()
    {
    }

  protected:
    EquilibriumPath &path;
  };

  /// A structure under its loads, with the last accepted state. Calls are collective.
  class EquilibriumPath
  {
  public:
    EquilibriumPath(const Model &model, SolverSettings settings, MPI_Comm communicator);

    /// Throw an AnalysisError for prescribed motions that contradict each other, or for a
    /// mechanism, whose motion is then kept in @p mechanism. See Holding::by_inertia.
    void check_supports(std::optional<FreeMotion> &mechanism, bool by_inertia = false);

    /// See Assembler::apply().
    void apply(std::shared_ptr<const LoadSet> loads);

    /// Solve for another load factor, from an accepted state or a guess. May throw a StepFailure.
    Trial
    try_load_factor(double load_factor, const State &start, const Newton::Options &options = {});

    /// The same from a guess at its own instant.
    Trial try_from(State guess, const Newton::Options &options = {});

    /// Solve to first order under the full loads, on meshes that are refined as that needs. May
    /// throw a StepFailure.
    Trial try_first_order();

    /// The state of first order at a load factor, for its gaps and its contact with foundations.
    /// May throw a StepFailure.
    State contact_at(double load_factor) const;

    /// Move from rest to the equilibrium at the load factor 0, where that differs: under
    /// pretension, or with gaps. Throws an AnalysisError if there is none.
    void settle();

    /// Throw if first order cannot describe the structure, as when only its pretension holds it.
    void require_first_order() const;

    bool has_one_way_parts() const;

    void accept(Trial trial, Instability instability = Instability::warned_of);

    /// Tell the observers that a step is over.
    void pause();

    /**
     * Refine the automatic meshes that are too coarse for a trial. If any are, the trial is void,
     * the present state moves to the new structure(), and the caller carries its own states over.
     * Otherwise the trial learns which members stay too coarse.
     */
    std::optional<StateTransfer> refine_for(Trial &trial);

    /// The same for given meshes of all members.
    StateTransfer change_meshes(const std::vector<MemberMesh> &meshes);

    /// Replace the present state by one that is in equilibrium on the new meshes.
    void correct_state(const State &state);

    /// Write the meshes and the present state to a checkpoint, or go on from those that it holds.
    void keep(Archive &archive);

    /// The structure and Newton's method are replaced when a mesh changes.
    const Structure &structure() const;
    const std::shared_ptr<const Structure> &shared_structure() const;
    Newton &newton() const;
    Switcher &switcher() const;

    const ScheduleSurvey &schedules() const;
    YieldTracker &yielding();
    const YieldTracker &yielding() const;

    const State &state() const;
    const Inertia &inertia() const;

    /// That of the accepted trial, or zero if the state has changed since.
    std::size_t factorization_of_state() const;

    /// The size against which the increments of a state are judged.
    double magnitude_with(const State &state) const;

    /// The first accepted load factor at which the equilibrium was unstable.
    std::optional<double> unstable_from() const;

    const SolverSettings settings;
    Effort effort;

  private:
    friend class PathObserver;

    /// The same as try_from(), at the guess's own constant factor.
    Trial solve_from(State guess, const Newton::Options &options);

    std::shared_ptr<const Structure> present_structure;
    std::unique_ptr<Newton> present_newton;
    bool is_held_by_pretension = false;
    std::unique_ptr<Switcher> present_switcher;
    ScheduleSurvey survey;
    YieldTracker tracker;
    State present;
    Inertia present_inertia;
    std::size_t present_factorization = 0;
    std::optional<double> first_unstable;

    /// The largest scaled displacement so far, against which Newton's increments are judged.
    double magnitude = 0;

    std::vector<PathObserver *> observers;
  };
} // namespace Tenon::internal
