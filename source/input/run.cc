#include <tenon/base/version.h>
#include <tenon/input/job.h>
#include <tenon/input/parameter_file.h>
#include <tenon/input/run.h>

#include "base/collective.h"
#include "output/files.h"
#include "output/section_picture.h"
#include "output/summary.h"

#include <fmt/format.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <set>

namespace Tenon
{
  namespace fs = std::filesystem;
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// One parameter file on its way to the results.
    class Run
    {
    public:
      Run(const fs::path &file, const RunOptions &options, MPI_Comm communicator, std::ostream &out)
        : communicator(communicator)
      {
        internal::collectively(communicator,
                               [&]
                               {
                                 Subsection input = read_parameter_file(file);
                                 for (const std::string &assignment : options.overrides)
                                   override_parameter(input, assignment);
                                 if (options.output_directory)
                                   override_parameter(input, "Output directory=" +
                                                               options.output_directory->string());
                                 job = read_job(input, ("output" / file.stem()).string());
                               });
        directory = job.output_directory;

        if (MPI::this_mpi_process(communicator) == 0)
        {
          log.attach(out);
          log.attach(unwritten_log);
        }
        const unsigned int n_ranks = MPI::n_mpi_processes(communicator);
        log.print(fmt::format("Tenon {} on {} rank{}: {}", version(), n_ranks,
                              n_ranks == 1 ? "" : "s", file.string()));
      }

      void
      validate()
      {
        Simulation(job.model, job.solver_settings, log, communicator).check_supports();
        log.print(fmt::format("The model is valid: {} joints, {} members, {} sections.",
                              job.model.joints.size(), job.model.members.size(),
                              job.model.sections.size()));
      }

      void
      solve()
      {
        Simulation simulation(job.model, job.solver_settings, log, communicator);
        start_output(simulation);
        try
        {
          simulation.run(*job.analysis,
                         [&]
                         {
                           for (const auto &postprocessor : job.postprocessors)
                             postprocessor->write_step(simulation);
                           write_log();
                         });
        }
        catch (const Error &error)
        {
          unwritten_log << "Error: " << error.what() << '\n';
          write_results(simulation, error.what());
          write_log();
          throw;
        }
        write_results(simulation);
        print_answer(job.model, simulation.results(), log);
        log.print(fmt::format("\nThe results are in {}", directory.string()));
        write_log();
      }

      fs::path directory;

    private:
      /// The results of an earlier run must not pass for those of this one, should it be killed.
      void
      start_output(const Simulation &simulation)
      {
        internal::on_first_rank(
          communicator,
          [&]
          {
            std::ostringstream parameters;
            job.parameters.write_contents(parameters);
            internal::make_directory(directory);
            internal::replace_file(directory / "parameters.prm", parameters.str());
            internal::replace_file(directory / "log.txt", "");
            internal::make_directory(directory / "sections");
            for (const auto &section : job.model.sections)
              internal::replace_file(directory / internal::section_picture_file(*section),
                                     internal::section_picture(*section));
          });
        write_results(simulation);
        write_log();
        for (const auto &postprocessor : job.postprocessors)
          postprocessor->start(simulation, directory);
      }

      void
      write_log()
      {
        internal::on_first_rank(
          communicator,
          [&] { internal::append_to_file(directory / "log.txt", unwritten_log.str()); });
        unwritten_log.str("");
      }

      void
      write_results(const Simulation &simulation, const std::string &error = "") const
      {
        const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
        internal::on_first_rank(
          communicator,
          [&]
          {
            internal::replace_file(
              directory / "results.json",
              results_as_json(job.model, simulation.results(),
                              {elapsed.count(), job.section_seconds, log.warnings(), error}));
          });
      }

      std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
      MPI_Comm communicator;
      Job job;
      std::ostringstream unwritten_log;
      Log log;
    };
  } // namespace

  Status
  run_files(const std::vector<fs::path> &files,
            const RunOptions &options,
            MPI_Comm communicator,
            std::ostream &out,
            std::ostream &errors)
  {
    Status worst = Status::solved;
    std::set<fs::path> directories;
    for (const fs::path &file : files)
    {
      // Messages about the text of a file name it themselves.
      std::string place;
      try
      {
        RunOptions own_options = options;
        if (options.output_directory && files.size() > 1)
          own_options.output_directory = *options.output_directory / file.stem();
        Run run(file, own_options, communicator, out);
        place = file.string() + ": ";
        if (options.validate_only)
          run.validate();
        else if (directories.insert(fs::absolute(run.directory / "").lexically_normal()).second)
          run.solve();
        else
          throw InputError(fmt::format("its results would overwrite those of an earlier file "
                                       "in \"{}\". Give it another name or output directory.",
                                       run.directory.string()));
      }
      catch (const Error &error)
      {
        if (MPI::this_mpi_process(communicator) == 0)
          errors << "Error: " << place << error.what() << std::endl;
        worst = std::max(worst, error.status);
      }
    }
    return worst;
  }
} // namespace Tenon
