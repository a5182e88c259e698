#pragma once

#include <tenon/run/job.h>

#include "base/collective.h"
#include "output/extremes_in_time.h"
#include "output/summary.h"
#include "run/output_directory.h"

#include <chrono>
#include <sstream>

namespace Tenon::internal
{
  /// Run @p work, and turn a lack of memory into an Error where that can be done.
  void with_memory_error(MPI_Comm communicator, const std::function<void()> &work);

  /// Writes the log, the results and the postprocessors' files of one analysis to the directory of
  /// its job. Calls are collective.
  class RunOutput
  {
  public:
    using Clock = std::chrono::steady_clock;

    /// The job and the log must outlive this, and the log must not be used after it.
    RunOutput(const Job &job, Log &log, MPI_Comm communicator, Clock::time_point started);

    /// Tell the postprocessors what the model is called.
    void set_title(const std::string &title) const;

    /// Run the analysis and write each step. If it fails, finish() is called before the error
    /// passes on.
    void follow_path(Simulation &simulation);

    /// Write the end of a run. results.json comes last, so that it claims success only if all is
    /// written.
    void finish(const Simulation &simulation, const std::string &error);

    void
    postprocess(const auto method, const auto &...arguments) const
    {
      for (const auto &postprocessor : job.postprocessors)
        share_errors(communicator, [&] { std::invoke(method, postprocessor, arguments...); });
    }

    /// Add an error to log.txt alone, since the program prints it in another place.
    void log_error(const std::string &error);

    void write_log();

    /// The same as a collective call of some @p ranks only, which include the first.
    void write_log(MPI_Comm ranks);

    void write_results(const Simulation &simulation, const std::string &error = "") const;
    RunRecord record(const std::string &error) const;

    OutputDirectory directory;

    /// Without this, there is no results.json.
    bool writes_results = true;

    /// It sees the members when finish() measures the overview.
    ExtremesObserver observer;
    std::optional<Overview> overview;
    ExtremesInTime in_time;

    /// Whether finish() has written all that it should.
    bool has_finished = false;

  private:
    const Job &job;
    Log &log;
    MPI_Comm communicator;
    Clock::time_point started;
    std::ostringstream unwritten_log;
  };
} // namespace Tenon::internal
