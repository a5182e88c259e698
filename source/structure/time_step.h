#pragma once

#include "structure/state.h"

namespace Tenon::internal
{
  /**
   * All that a step in time knows before it is solved. With the length h and the bias b, the
   * unknowns q and their velocities v at its two ends obey
   *
   *     (q_1 - q_0) / h = (1/2 - b) v_0 + (1/2 + b) v_1 - lag,
   *     M (v_1 - v_0) / h + mass_damping M (q_1 - q_0) / h + elastic forces + G^T f = loads.
   *
   * StepWeights has the elastic forces. The loads act halfway, and the constraints hold at the end.
   */
  struct TimeStep
  {
    /// The change of the unknowns. For a joint's rotation it is the Cayley vector of its turn.
    std::vector<double> change_to(const State &end) const;

    /// The velocity that an unknown has at the end, if it changes by this much.
    double end_velocity(std::size_t place, double change) const;

    /// The angular velocity at the end of a relevant joint, in the joint's own frame.
    Vector3 end_turning(const State &end, std::size_t joint) const;

    /// The state halfway, as far as loads depend on it: its instant, its unknowns and its
    /// rotations.
    State middle_of(const State &end) const;

    /// Make a guess the end of a step. Its velocities and accelerations then follow from its
    /// unknowns.
    static void attach(const std::shared_ptr<const TimeStep> &step, State &guess);

    State start;
    double end_time;
    StepWeights weights;
    double mass_damping;

    /// When the loads are taken.
    Instant load_instant;

    /// See Constraint::Step.
    bool may_switch = true;

    /// The lags of the unknowns, of their velocities, and of the cells' variables.
    std::vector<double> value_lags = {};
    std::vector<double> velocity_lags = {};
    std::vector<double> strain_lags = {};
  };

  /// The input of a cell at a state, with the storage that it refers to.
  struct CellView
  {
    CellView(const State &state, const PlacedCell &cell);
    CellView(const CellView &) = delete;
    CellView &operator=(const CellView &) = delete;

    std::vector<double> displacement;
    std::vector<double> start;
    Body::CellStep step;
    Body::CellInput input;
  };
} // namespace Tenon::internal
