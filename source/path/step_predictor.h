#pragma once

#include "path/equilibrium_path.h"
#include "path/state_archive.h"

namespace Tenon::internal
{
  /**
   * Guesses the state at the next load factor by the polynomial through the last few states. On a
   * smooth path, Newton's method then needs two iterations instead of four. Calls are collective.
   */
  class StepPredictor : private PathObserver
  {
  public:
    struct Guess
    {
      State state;

      /// Its scaled distance from the present state.
      double distance;
    };

    explicit StepPredictor(EquilibriumPath &path);

    /// There is none unless the polynomial agrees with that of one degree less.
    std::optional<Guess> guess(double load_factor) const;

    /// Forget the steps so far, since the path is not smooth across the present state.
    void forget();

    void keep(StateArchive &states);

  private:
    void accepting(const Trial &trial, Instability instability) override;
    void meshes_changed(const StateTransfer &transfer) override;

    /// For the polynomial through this many earlier states, the weight of each one's difference
    /// from the present state.
    std::vector<double> weights(std::size_t n_states, double step) const;
    Direction combine(const std::vector<double> &weights) const;

    /// From the present state to the earlier ones, the latest first.
    std::deque<Direction> earlier;
  };
} // namespace Tenon::internal
