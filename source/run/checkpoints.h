#pragma once

#include <tenon/run/job.h>

#include "output/extremes_in_time.h"
#include "run/model_identity.h"

namespace Tenon::internal
{
  /// When a run is saved, and what of it. Calls are collective.
  class Checkpoints
  {
  public:
    static constexpr const char *file_name = "checkpoint.tenon";

    /// Whether a directory has a checkpoint that was made under the defaults of Tenon 0.1. Not
    /// collective.
    static bool have_first_defaults(const std::filesystem::path &directory);

    /// All arguments must outlive this. Only the first rank's @p identity is used.
    Checkpoints(const Job &job,
                ModelIdentity &identity,
                Simulation &simulation,
                ExtremesInTime &in_time,
                Log &log);

    /// Write a checkpoint from which a run starts anew, to retire that of any earlier run. Unless
    /// @p names_model is set, any model may start from it.
    void save_start(bool names_model);

    /**
     * Restore the simulation and the postprocessors. False if the run has to start anew. Throws an
     * InputError if the checkpoint is damaged or belongs to another model.
     */
    bool resume();

    /// Whether the checkpoint names a model. Throws like resume().
    bool are_of_this_model();

    /// Save at the analysis's pauses, and stop it with an Error once @p is_told_to_stop.
    void watch(const std::function<bool()> &is_told_to_stop);

  private:
    Archive read();
    bool is_due() const;
    void save();
    void note_saved_place();
    void write(Archive &archive);
    [[noreturn]] void stop();

    const Job &job;
    ModelIdentity &identity;
    Simulation &simulation;
    PathContext &context;
    ExtremesInTime &in_time;
    Log &log;
    std::filesystem::path file;

    double saved_at = 0;
    double seconds_to_save = 0;
    std::string saved_place = "the load factor 0";
    unsigned int saved_iterations = 0;
  };
} // namespace Tenon::internal
