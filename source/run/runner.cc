#include <tenon/run/runner.h>

#include "base/checksum.h"
#include "base/interruption.h"
#include "base/memory.h"
#include "output/memory_directory.h"
#include "run/given_input.h"

#include <boost/serialization/string.hpp>

#include <sstream>

namespace Tenon
{
  namespace
  {
    /// Ranks that solve different models together would hang, or mix up their numbers.
    void
    require_same_input(const Subsection &input, const RunOptions &options, MPI_Comm communicator)
    {
      namespace MPI = dealii::Utilities::MPI;
      if (MPI::n_mpi_processes(communicator) == 1)
        return;
      std::ostringstream text;
      input.write_contents(text);
      text << options.output_directory.value_or("") << options.validate_only << options.resume;
      const std::string own = internal::Checksum().add(text.str()).digits();
      if (MPI::logical_or(MPI::broadcast(communicator, own) != own, communicator))
        throw InputError("The ranks solve one model together, but their models or output "
                         "directories differ. Give each model a communicator of its own.");
    }
  } // namespace

  Runner::Runner()
    : sections(std::make_unique<internal::SectionCache>())
  {
  }

  Runner::~Runner() = default;

  Job
  Runner::read(const Subsection &input)
  {
    sections->tidy();
    return internal::read_job_with(sections.get(), input, "output", Log());
  }

  RunOutcome
  Runner::run(const Subsection &input,
              const std::string &title,
              const RunOptions &options,
              MPI_Comm communicator,
              std::ostream &out)
  {
    sections->tidy();
    RunOutcome outcome;
    RunOptions own = options;
    std::optional<internal::MemoryDirectory> memory;
    if (!options.output_directory)
    {
      memory.emplace();
      own.output_directory = internal::MemoryDirectory::path;
    }
    if (options.is_told_to_stop)
      own.is_told_to_stop = [&]
      { return outcome.was_told_to_stop = outcome.was_told_to_stop || options.is_told_to_stop(); };

    const bool is_alone = dealii::Utilities::MPI::n_mpi_processes(communicator) == 1;
    const internal::Interruptible interruptible(is_alone ? own.is_told_to_stop : nullptr);

    bool has_written = false;
    try
    {
      require_same_input(input, options, communicator);
      internal::run_given({input, title, *sections}, own, communicator, out, has_written);
    }
    catch (const Error &error)
    {
      const bool is_too_large =
        dynamic_cast<const internal::OutOfMemory *>(&error) != nullptr && !has_written;
      outcome.status = is_too_large ? Status::wrong_input : error.status;
      outcome.error = error.what();
    }
    outcome.was_told_to_stop =
      dealii::Utilities::MPI::logical_or(outcome.was_told_to_stop, communicator);
    outcome.has_results =
      !options.validate_only && (has_written || outcome.status == Status::solved);
    if (memory)
    {
      std::erase_if(memory->files, [](const auto &file) { return file.first.ends_with(".tenon"); });
      memory->broadcast(communicator);
      outcome.files = std::move(memory->files);
    }
    return outcome;
  }
} // namespace Tenon
