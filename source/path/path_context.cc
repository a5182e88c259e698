#include <tenon/base/exceptions.h>

#include "path/path_context.h"

namespace Tenon::internal
{
  PathContext::PathContext(const Model &model,
                           const SolverSettings &settings,
                           Log &log,
                           MPI_Comm communicator)
    : log(log)
    , path(model, settings, communicator)
    , warnings(path, log)
    , recorder(path, stopwatch)
    , checkpoints(path, recorder, warnings, stopwatch)
  {
    stopwatch.set_running(false);
  }

  void
  PathContext::restart(LoadSet loads)
  {
    if (has_run)
    {
      path.effort = {};
      stopwatch.set_seconds(0);
    }
    {
      const Stopwatch::Scope applying = stopwatch.running();
      State at_rest(path.structure());
      at_rest.instant.constant_factor = 0;
      path.correct_state(at_rest);
      path.yielding() = YieldTracker(path.structure());
      path.apply(std::make_shared<LoadSet>(std::move(loads)));
    }
    warnings.restart();
    recorder.restart();
    has_run = awaits_combination = false;
  }

  void
  PathContext::check_supports(const bool by_inertia)
  {
    const Stopwatch::Scope checking = stopwatch.running();
    std::optional<FreeMotion> mechanism;
    try
    {
      path.check_supports(mechanism, by_inertia);
    }
    catch (const AnalysisError &)
    {
      recorder.set_mechanism(mechanism);
      throw;
    }
  }

  void
  PathContext::report_step()
  {
    const Stopwatch::Scope reporting = stopwatch.stopped();
    recorder.record_step();
    reported_time = path.state().instant.time.value_or(0);
    if (table)
      table->print_row(recorder.results());
    if (time_table)
      time_table->print_row(recorder.results());
    warnings.review_step(recorder.results());
    if (after_step)
      after_step();
  }
} // namespace Tenon::internal
