#pragma once

#include "path/path_checkpoints.h"
#include "path/step_table.h"

namespace Tenon::internal
{
  /// A path with all that watches it. A Simulation owns one, and a Path is the public way into it.
  struct PathContext
  {
    PathContext(const Model &model,
                const SolverSettings &settings,
                Log &log,
                MPI_Comm communicator);

    /// See EquilibriumPath::check_supports(). The results get the motion of a mechanism.
    /// Collective.
    void check_supports(bool by_inertia);

    /// Make the present state a step of the results, and tell the log and the caller. Collective.
    void report_step();

    /// Go back to rest under other loads, for another analysis of first order. The meshes and a
    /// factorization at rest stay, and the effort is counted anew. Collective.
    void restart(LoadSet loads);

    Log &log;

    /// It counts the time for building and solving, but none for measuring and writing.
    Stopwatch stopwatch;

    EquilibriumPath path;
    PathWarnings warnings;
    Recorder recorder;
    PathCheckpoints checkpoints;

    /// Where steps are told of. Each may be empty.
    std::optional<StepTable> table;
    std::optional<TimeTable> time_table;
    std::function<void()> after_step;

    bool has_run = false;

    /// That of the last step that this process has reported.
    double reported_time = 0;

    /// Whether the loads are still the sum of all cases, which is not to be analysed.
    bool awaits_combination = false;
  };
} // namespace Tenon::internal
