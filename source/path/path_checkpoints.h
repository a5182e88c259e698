#pragma once

#include "path/path_warnings.h"
#include "path/recorder.h"

namespace Tenon::internal
{
  /// Knows when a path can be saved, and puts its parts and its analysis into one Archive. Calls
  /// are collective.
  class PathCheckpoints : public PathObserver
  {
  public:
    using Keeper = std::function<void(StateArchive &)>;

    /// What a run does at the moments at which it could be saved. Either may be empty, or throw.
    struct Occasions
    {
      /// A checkpoint here loses no solved work.
      std::function<void()> at_pause;

      /// A run that stops here resumes from its last pause, just as it would have gone on.
      std::function<void()> within_solve;
    };

    PathCheckpoints(EquilibriumPath &path,
                    Recorder &recorder,
                    PathWarnings &warnings,
                    Stopwatch &stopwatch);

    void watch(Occasions given);

    /// See Path::keep_in_checkpoints().
    void keep_analysis(Keeper keeper);

    bool can_be_saved() const;

    /// Whether the run resumes, and the analysis has yet to read its part.
    bool
    is_resuming() const
    {
      return restored.has_value();
    }
    void save(Archive &archive);

    /// Call it before the analysis runs. Throws an InputError if the archive does not fit.
    void restore(Archive archive);

  private:
    void before_iteration() override;
    void meshes_changed(const StateTransfer &transfer) override;
    void paused() override;

    void keep(Archive &archive);

    Recorder &recorder;
    PathWarnings &warnings;
    Stopwatch &stopwatch;
    Occasions occasions;
    Keeper analysis;

    /// What the analysis has yet to read.
    std::optional<Archive> restored;

    /// A resumed run counts on from this, since it repeats what came after.
    Effort at_last_pause;

    /// A run that stopped after changing its meshes would not resume quite as it goes on.
    bool has_new_meshes = false;
  };
} // namespace Tenon::internal
