#pragma once

#include <tenon/base/log.h>
#include <tenon/measure/results.h>

#include "path/equilibrium_path.h"

namespace Tenon::internal
{
  /// Return the load factor or the time of a state in words.
  std::string place_of(const State &state);

  /// Tells the user of what makes the states on a path doubtful. Calls are collective.
  class PathWarnings : public PathObserver
  {
  public:
    /// Warns at once of what shows before solving.
    PathWarnings(EquilibriumPath &path, Log &log);

    /// Warn once of members whose meshes are too coarse, with a sentence on when and how.
    void warn_of_meshes(const std::vector<unsigned int> &members, const std::string &finding);

    /// Warn once if a reported step is out of balance.
    void review_step(const Results &results);

    /// Warn of what is looked for only in the state that an analysis has ended with.
    void review_end(const Results &results);

    /// Be ready to give the same warnings of another analysis.
    void restart();

    /// Keep in a checkpoint what has been warned of.
    void keep(Archive &archive);

  private:
    void accepting(const Trial &trial, Instability instability) override;
    void warn_of_redundancy();
    void warn_of_missed_yielding(const State &state);
    void warn_of_large_strains(const Plasticity &plasticity);
    void warn_of_hinges_in_bricks(const Plasticity &plasticity);

    /// Say so if slack parts leave a mechanism that no load moves. That is no fault of the model.
    void tell_of_play();

    Log &log;
    std::size_t n_known_redundant = 0;
    bool has_warned_of_mesh = false;
    bool has_warned_of_balance = false;
    bool has_warned_of_strain = false;
    bool has_warned_of_review = false;
  };
} // namespace Tenon::internal
