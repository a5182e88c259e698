#include <tenon/base/version.h>
#include <tenon/input/parameter_file.h>
#include <tenon/run/job.h>
#include <tenon/run/run.h>

#include "base/collective.h"
#include "base/memory.h"
#include "base/text.h"
#include "input/recorded_parameters.h"
#include "input/saf/reader.h"
#include "output/memory_directory.h"
#include "run/checkpoints.h"
#include "run/chosen_meshes.h"
#include "run/combined_run.h"
#include "run/given_input.h"
#include "run/overrides.h"
#include "run/profile_list.h"

#include <fmt/format.h>
#include <malloc.h>

#include <set>

namespace Tenon
{
  namespace fs = std::filesystem;
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    Job
    job_in(const fs::path &file,
           const internal::GivenInput *given,
           const RunOptions &options,
           MPI_Comm communicator,
           std::ostream &out)
    {
      Log progress;
      if (MPI::this_mpi_process(communicator) == 0)
        progress.attach(out);
      Job job;
      internal::collectively(
        communicator,
        [&]
        {
          Subsection input = given != nullptr ? given->input : read_parameter_file(file);
          const std::vector<std::string> doubts =
            internal::apply_overrides(input, options.overrides);
          if (options.output_directory)
            override_parameter(input, "Output directory=" + options.output_directory->string());
          const std::string default_directory = ("output" / file.stem()).string();
          const Subsection::Entry *directory = input.find("Output directory");
          if (options.resume && internal::Checkpoints::have_first_defaults(
                                  directory != nullptr ? directory->value : default_directory))
            internal::keep_first_defaults(input);
          job = internal::read_job_with(given != nullptr ? &given->sections : nullptr, input,
                                        default_directory, progress);
          job.warnings.insert(job.warnings.end(), doubts.begin(), doubts.end());
        });
      return job;
    }

    /// Reading and checking leave many small gaps in the heap, which the solver's large arrays
    /// cannot use.
    void
    return_free_memory()
    {
      malloc_trim(0);
    }

    /// One parameter file on its way to the results.
    class Run
    {
    public:
      Run(const fs::path &file,
          const RunOptions &options,
          MPI_Comm communicator,
          std::ostream &out,
          const internal::GivenInput *given = nullptr)
        : communicator(communicator)
        , title(given != nullptr ? given->title : file.stem().string())
        , is_of_workbook(given == nullptr && internal::saf::is_workbook(file))
        , job(job_in(file, given, options, communicator, out))
        , output(job, log, communicator, started)
      {
        if (MPI::this_mpi_process(communicator) == 0)
          log.attach(out);
        const unsigned int n_ranks = MPI::n_mpi_processes(communicator);
        log.print(fmt::format("Tenon {} on {} rank{}: {}", version(), n_ranks,
                              n_ranks == 1 ? "" : "s", file.string()));
        if (is_of_workbook)
          log.print("The model and its results are in N, m, kg and K.");
        if (const std::string profiles = internal::list_profiles(job.parameters); !profiles.empty())
          log.print(profiles);
        for (const std::string &warning : job.warnings)
          log.warn(warning);
        output.set_title(title);
      }

      void
      validate()
      {
        // The picture of a model must not replace the report of an earlier run.
        if (directory.has("results.json"))
          directory.path /= "preview";
        if (is_of_workbook)
          directory.check();
        directory.claim();
        for (const Solid &solid : job.model.solids)
          log.print(fmt::format("Solid \"{}\": {}", solid.name, solid.description));
        Simulation simulation(job.model, settings_for_all_loads(), log, communicator);
        try
        {
          simulation.check(*job.analysis);
        }
        catch (const AnalysisError &error)
        {
          preview(simulation, error.what());
          throw;
        }
        const auto counted = [](const auto &parts, const char *noun)
        { return fmt::format("{} {}{}", parts.size(), noun, parts.size() == 1 ? "" : "s"); };
        log.print(fmt::format("The model is valid: {}, {}, {}.", counted(job.model.joints, "joint"),
                              counted(job.model.members, "member"),
                              counted(job.model.sections, "section")));
        preview(simulation, "");
      }

      void
      solve(const RunOptions &options)
      {
        directory.check();
        directory.claim();
        const internal::JobRecipe recipe(job.parameters);
        internal::ModelIdentity identity = take_identity();
        if (!options.resume)
          identity.forget_tree();
        return_free_memory();
        auto simulation =
          std::make_unique<Simulation>(job.model, settings_for_all_loads(), log, communicator);
        check(*simulation);
        if (job.model.combinations.empty() || job.model.is_empty() || is_mechanism)
          return solve_alone(*simulation, identity, options);
        internal::CombinedRun combined({job, recipe, options, title, identity, output, log},
                                       std::move(simulation));
        solve_combinations(combined, identity, options);
      }

      const fs::path &
      output_directory() const
      {
        return directory.path;
      }

      bool has_written = false;

    private:
      /// Each combination has an imperfection of its own, and the sum of all cases needs none.
      SolverSettings
      settings_for_all_loads() const
      {
        SolverSettings settings = job.solver_settings;
        if (!job.model.combinations.empty())
          settings.imperfection.clear();
        return settings;
      }

      void
      check(const Simulation &simulation)
      {
        try
        {
          simulation.check(*job.analysis);
        }
        catch (const AnalysisError &)
        {
          // Earlier results are kept. Without any, those of the failure show what is wrong.
          if (directory.has("results.json"))
          {
            if (simulation.results().mechanism)
              log.print("The earlier results are kept. --validate shows the motion in a report.");
            throw;
          }
          is_mechanism = true;
        }
      }

      void
      solve_alone(Simulation &simulation,
                  internal::ModelIdentity &identity,
                  const RunOptions &options)
      {
        internal::Checkpoints checkpoints(job, identity, simulation, output.in_time, log);
        if (options.resume && directory.holds_finished_run() && checkpoints.are_of_this_model())
          return print_finished();
        has_written = true;
        if (options.resume && resume(checkpoints))
          output.write_results(simulation);
        else
          start(simulation, checkpoints, identity.text);
        output.write_log();
        identity.forget_tree();
        return_free_memory();

        checkpoints.watch(options.is_told_to_stop);
        output.follow_path(simulation);
        output.finish(simulation, "");
        internal::print_answer(job.model, simulation.results(), output.overview, log);
        print_directory();
        directory.record(internal::with_chosen_meshes(identity.text, simulation.results()));
        output.write_log();
      }

      void
      solve_combinations(internal::CombinedRun &combined,
                         internal::ModelIdentity &identity,
                         const RunOptions &options)
      {
        const bool resumes = options.resume && combined.find_run();
        if (resumes && directory.holds_finished_run())
          return print_finished();
        has_written = true;
        if (resumes)
          combined.resume();
        else
        {
          make_room();
          combined.start();
        }
        identity.forget_tree();
        return_free_memory();

        combined.solve();
        print_directory();
        output.write_log();
      }

      void
      print_finished() const
      {
        log.print(fmt::format("The run in \"{}\" has finished already.", directory.path.string()));
      }

      void
      print_directory() const
      {
        if (internal::is_in_memory(directory.path))
          return;
        log.print(fmt::format("\nThe results are in {}", directory.path.string()));
        if (const std::vector<std::string> stale = directory.stale_files(); !stale.empty())
          log.print("These files there are left from an earlier run: " + internal::join(stale));
      }

      /// Move the job's parameters into its identity. That is empty on all ranks but the first.
      internal::ModelIdentity
      take_identity()
      {
        Subsection parameters = std::exchange(job.parameters, {});
        internal::ModelIdentity identity(Subsection{});
        internal::on_first_rank(communicator,
                                [&] { identity = internal::ModelIdentity(std::move(parameters)); });
        return identity;
      }

      void
      make_room()
      {
        directory.create();
        for (const std::string &line : directory.move_others_aside())
          log.print(line);
      }

      void
      preview(const Simulation &simulation, const std::string &error)
      {
        make_room();
        output.postprocess(&Postprocessor::preview, simulation, directory.path,
                           Ending{log.warnings(), error});
        if (directory.has("report.html"))
          log.print(fmt::format("See {}", (directory.path / "report.html").string()));
        if (is_of_workbook)
        {
          directory.record(take_identity().text);
          log.print(fmt::format("The model as a parameter file is {}",
                                (directory.path / "parameters.prm").string()));
        }
      }

      bool
      resume(internal::Checkpoints &checkpoints)
      {
        const bool has_run =
          directory.has(internal::Checkpoints::file_name) || directory.has("results.json");
        if (has_run && checkpoints.resume())
          return true;
        log.print(fmt::format("No checkpoint in \"{}\" holds a step yet, so the run starts anew.",
                              directory.path.string()));
        return false;
      }

      /// The results of an earlier run must not pass for those of this one, should it be killed.
      void
      start(const Simulation &simulation,
            internal::Checkpoints &checkpoints,
            const std::string &parameters)
      {
        make_room();

        // Old results beside the new checkpoint would look like a finished run of this model.
        if (directory.has("results.json"))
          output.write_results(simulation);
        checkpoints.save_start(!is_mechanism);
        directory.start(parameters, job.model);
        output.write_results(simulation);
        output.postprocess(&Postprocessor::start, simulation, directory.path);
      }

      internal::RunOutput::Clock::time_point started = internal::RunOutput::Clock::now();
      MPI_Comm communicator;
      std::string title;
      bool is_of_workbook;
      Job job;
      Log log;
      internal::RunOutput output;
      internal::OutputDirectory &directory = output.directory;
      bool is_mechanism = false;
    };
  } // namespace

  void
  internal::run_given(const GivenInput &given,
                      const RunOptions &options,
                      MPI_Comm communicator,
                      std::ostream &out,
                      bool &has_written)
  {
    Run run(given.title, options, communicator, out, &given);
    try
    {
      with_memory_error(communicator,
                        [&] { options.validate_only ? run.validate() : run.solve(options); });
    }
    catch (const Error &)
    {
      has_written = run.has_written;
      throw;
    }
  }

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
      std::optional<Run> run;
      try
      {
        if (&file != files.data() && options.is_told_to_stop &&
            MPI::logical_or(options.is_told_to_stop(), communicator))
          throw Error(fmt::format("{} was not started: the run was told to stop.", file.string()));
        RunOptions own_options = options;
        if (options.output_directory && files.size() > 1)
          own_options.output_directory = *options.output_directory / file.stem();
        const Run &started = run.emplace(file, own_options, communicator, out);
        place = file.string() + ": ";
        if (!options.validate_only &&
            !directories.insert(fs::absolute(started.output_directory() / "").lexically_normal())
               .second)
          throw InputError(fmt::format("its results would overwrite those of an earlier file "
                                       "in \"{}\". Give it another name or output directory.",
                                       started.output_directory().string()));
        internal::with_memory_error(
          communicator,
          [&] { options.validate_only ? run.value().validate() : run.value().solve(options); });
      }
      catch (const Error &error)
      {
        if (MPI::this_mpi_process(communicator) == 0)
          errors << "Error: " << place << error.what() << std::endl;
        const bool is_too_large = dynamic_cast<const internal::OutOfMemory *>(&error) != nullptr &&
                                  !(run && run->has_written);
        worst = std::max(worst, is_too_large ? Status::wrong_input : error.status);
      }
    }
    return worst;
  }
} // namespace Tenon
