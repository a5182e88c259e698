#include "base/memory.h"
#include "output/files.h"
#include "output/titled.h"
#include "run/run_output.h"

namespace Tenon::internal
{
  void
  with_memory_error(MPI_Comm communicator, const std::function<void()> &work)
  try
  {
    work();
  }
  catch (const std::bad_alloc &)
  {
    // A rank that runs out of memory at any point cannot tell the others, unless there are none.
    if (dealii::Utilities::MPI::n_mpi_processes(communicator) > 1)
      throw;
    throw OutOfMemory();
  }

  RunOutput::RunOutput(const Job &job,
                       Log &log,
                       MPI_Comm communicator,
                       const Clock::time_point started)
    : directory(job.output_directory, communicator)
    , job(job)
    , log(log)
    , communicator(communicator)
    , started(started)
  {
    if (dealii::Utilities::MPI::this_mpi_process(communicator) == 0)
      log.attach(unwritten_log);
    for (const auto &postprocessor : job.postprocessors)
      if (auto *shows = dynamic_cast<ShowsExtremesInTime *>(postprocessor.get()))
        shows->in_time = &in_time;
  }

  void
  RunOutput::set_title(const std::string &title) const
  {
    for (const auto &postprocessor : job.postprocessors)
      if (auto *titled = dynamic_cast<Titled *>(postprocessor.get()))
        titled->title = title;
  }

  void
  RunOutput::follow_path(Simulation &simulation)
  {
    try
    {
      const auto write_step = [&]
      {
        in_time.add_step(simulation);
        postprocess(&Postprocessor::write_step, simulation);
        write_log();
      };
      with_memory_error(communicator, [&] { simulation.run(*job.analysis, write_step); });
    }
    catch (const Error &error)
    {
      log_error(error.what());
      finish(simulation, error.what());
      write_log();
      throw;
    }
  }

  void
  RunOutput::finish(const Simulation &simulation, const std::string &error)
  {
    try
    {
      // The stresses tell that the analysis has ended, unless there are only joints and ties.
      const Results &results = simulation.results();
      if (!results.largest_stresses.empty() ||
          (simulation.model().n_parts() == 0 && results.steps > 0))
        in_time.extend(overview.emplace(measure_overview(simulation, observer)));
      postprocess(&Postprocessor::finish, simulation, Ending{log.warnings(), error});
    }
    catch (const Error &failure)
    {
      log_error(failure.what());
      write_results(simulation, error.empty() ? failure.what() : error);
      write_log();
      throw;
    }
    write_results(simulation, error);
    has_finished = true;
  }

  void
  RunOutput::log_error(const std::string &error)
  {
    unwritten_log << "Error: " << error << '\n';
  }

  void
  RunOutput::write_log()
  {
    write_log(communicator);
  }

  void
  RunOutput::write_log(MPI_Comm ranks)
  {
    on_first_rank(ranks,
                  [&]
                  {
                    if (!unwritten_log.view().empty())
                      append_to_file(directory.path / "log.txt", unwritten_log.str());
                  });
    unwritten_log.str("");
  }

  RunRecord
  RunOutput::record(const std::string &error) const
  {
    const std::chrono::duration<double> elapsed = Clock::now() - started;
    return {elapsed.count(), job.section_seconds, log.warnings(), error};
  }

  void
  RunOutput::write_results(const Simulation &simulation, const std::string &error) const
  {
    if (writes_results)
      directory.replace("results.json",
                        [&](std::ostream &out) {
                          write_results_json(simulation.model(), simulation.results(), overview,
                                             record(error), out);
                        });
  }
} // namespace Tenon::internal
