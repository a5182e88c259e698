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
  PathContext::report_step()
  {
    const Stopwatch::Scope reporting = stopwatch.stopped();
    recorder.record_step();
    if (table)
      table->print_row(recorder.results());
    warnings.review_step(recorder.results());
    if (after_step)
      after_step();
  }
} // namespace Tenon::internal
