#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "input/recorded_parameters.h"
#include "output/memory_directory.h"
#include "path/path_context.h"
#include "run/checkpoint_file.h"
#include "run/checkpoints.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// The share of a run's time that checkpoints take by default.
    constexpr double share_of_time = 0.05;

    /// A guess, until one has been written.
    constexpr double seconds_per_unknown = 1e-7;
  } // namespace

  bool
  Checkpoints::have_first_defaults(const std::filesystem::path &directory)
  try
  {
    std::string parameters;
    read_checkpoint(directory / file_name).keep("parameters", parameters);
    return has_first_defaults(parameters);
  }
  catch (const InputError &)
  {
    // Resuming says what is wrong with it.
    return false;
  }

  Checkpoints::Checkpoints(const Job &job,
                           ModelIdentity &identity,
                           Simulation &simulation,
                           ExtremesInTime &in_time,
                           Log &log)
    : job(job)
    , identity(identity)
    , simulation(simulation)
    , context(context_of(simulation))
    , in_time(in_time)
    , log(log)
    , file(std::filesystem::path(job.output_directory) / file_name)
    , saved_at(MPI_Wtime())
    , seconds_to_save(seconds_per_unknown * static_cast<double>(simulation.results().unknowns.free))
  {
  }

  void
  Checkpoints::write(Archive &archive)
  {
    archive.gather_while(simulation.communicator(),
                         [&]
                         {
                           identity.keep(archive);
                           write_checkpoint(file, archive);
                         });
  }

  void
  Checkpoints::save_start(const bool names_model)
  {
    Archive archive;
    if (names_model)
      write(archive);
    else
      on_first_rank(simulation.communicator(), [&] { write_checkpoint(file, archive); });
  }

  void
  Checkpoints::save()
  {
    const double start = MPI_Wtime();
    Archive archive;
    context.checkpoints.save(archive);
    in_time.keep(simulation.model(), archive);
    std::vector<std::string> warnings = log.warnings();
    archive.keep("warnings", warnings);
    std::vector<std::string> outputs;
    for (const auto &postprocessor : job.postprocessors)
      share_errors(simulation.communicator(), [&] { outputs.push_back(postprocessor->save()); });
    archive.keep("postprocessors", outputs);
    write(archive);

    saved_at = MPI_Wtime();
    seconds_to_save = saved_at - start;
    note_saved_place();
  }

  void
  Checkpoints::note_saved_place()
  {
    const State &state = context.path.state();
    saved_place = state.instant.time ? fmt::format("the time {:.6g}", *state.instant.time) :
                                       fmt::format("the load factor {:.6g}", state.load_factor());
    saved_iterations = context.path.effort.n_iterations;
  }

  Archive
  Checkpoints::read()
  {
    Archive archive;
    collectively(simulation.communicator(), [&] { archive = read_checkpoint(file); });
    on_first_rank(simulation.communicator(),
                  [&]
                  {
                    if (archive.has("parameters"))
                      identity.keep(archive);
                  });
    return archive;
  }

  bool
  Checkpoints::are_of_this_model()
  try
  {
    return read().has("parameters");
  }
  catch (const InputError &error)
  {
    refuse_checkpoint(file, error.what());
  }

  bool
  Checkpoints::resume()
  try
  {
    Archive archive = read();
    std::vector<std::string> warnings;
    std::vector<std::string> outputs;
    if (!archive.has("postprocessors"))
      return false;

    archive.keep("warnings", warnings);
    archive.keep("postprocessors", outputs);
    if (outputs.size() < job.postprocessors.size())
      throw InputError("the entry \"postprocessors\" is cut short.");
    for (const std::string &warning : warnings)
      log.warn(warning);
    in_time.keep(simulation.model(), archive);
    context.checkpoints.restore(std::move(archive));
    for (std::size_t i = 0; i < job.postprocessors.size(); ++i)
      share_errors(
        simulation.communicator(),
        [&] { job.postprocessors[i]->resume(simulation, job.output_directory, outputs.at(i)); });

    note_saved_place();
    log.print(
      fmt::format("Resuming after step {}, at {}.", simulation.results().steps, saved_place));
    return true;
  }
  catch (const InputError &error)
  {
    refuse_checkpoint(file, error.what());
  }

  bool
  Checkpoints::is_due() const
  {
    const double interval = job.checkpoint_interval.value_or(seconds_to_save / share_of_time);
    return context.checkpoints.can_be_saved() && !is_in_memory(file) &&
           context.path.effort.n_iterations > saved_iterations &&
           dealii::Utilities::MPI::broadcast(simulation.communicator(),
                                             MPI_Wtime() - saved_at >= interval ? 1 : 0) == 1;
  }

  void
  Checkpoints::watch(const std::function<bool()> &is_told_to_stop)
  {
    const auto save_if_due = [this]
    {
      if (is_due())
        save();
    };
    const auto stop_if_told = [this, is_told_to_stop]
    {
      if (is_told_to_stop &&
          dealii::Utilities::MPI::logical_or(is_told_to_stop(), simulation.communicator()))
        stop();
    };
    context.checkpoints.watch({save_if_due, stop_if_told});
  }

  void
  Checkpoints::stop()
  {
    if (context.checkpoints.can_be_saved())
      save();
    throw Error(fmt::format("The run was told to stop. With --resume it goes on from {}, "
                            "which \"{}\" holds.",
                            saved_place, file.string()));
  }
} // namespace Tenon::internal
