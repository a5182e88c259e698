#pragma once

#include "structure/gaps.h"
#include "system/newton.h"
#include "system/restraints.h"

namespace Tenon::internal
{
  /**
   * Finds out which gaps are open, by solving again until no open gap overlaps and no held one
   * pulls. Calls are collective.
   *
   * At first all wrong gaps switch at once, which mostly ends after a few solves. Gaps whose
   * opening would leave a mechanism stay held. Where that loses stability, fewer open at a time. If
   * it repeats itself, the primal method of active sets takes over. It switches one gap at a time
   * and lowers the energy with each, so it cannot cycle. It follows a mechanism until another gap
   * closes and stops it.
   */
  class Switcher
  {
  public:
    /// Bring a state into equilibrium, with its gaps as they are set.
    using Solve = std::function<Newton::Outcome(State &)>;

    enum class Aim
    {
      /// Each solve goes on from the last.
      path,

      /// Each solve starts from rest. A mechanism that no load moves ends in the middle of its
      /// play.
      first_order,

      /// The same, but gaps without force are left open unless a mechanism needs them.
      buckling
    };

    /// See Holding::by_pretension.
    Switcher(const Structure &structure, Newton &newton, bool is_held_by_pretension);

    /// Solve from @p state, which gets the solution. May throw a StepFailure.
    Newton::Outcome solve(State &state, Aim aim, const Solve &solve);

    /// Let Newton's method expect the gaps of this state.
    void prepare_for(const State &state);

    /// What holds the structure while its gaps are set in this way.
    Holding holding_under(const std::vector<GapSetting> &settings) const;

    const Gaps gaps;

  private:
    using Settings = std::vector<GapSetting>;

    /// One search for the right settings.
    class Search;

    void prepare_for(const State &state, const Settings &settings);

    /// Those of the @p candidates that must be held under these settings, in which all are open.
    /// Earlier ones are preferred.
    std::vector<std::size_t> needed(const Settings &settings,
                                    const std::vector<std::size_t> &candidates);

    const Structure &structure;
    Newton &newton;
    bool is_held_by_pretension;

    /// Whether the last solve was a step in time, in which masses hold what they are on.
    bool is_in_time = false;

    /// Which gaps are open for Newton's method, and in the last settings that left no mechanism.
    std::vector<bool> prepared;
    std::vector<bool> known_to_hold;
  };
} // namespace Tenon::internal
