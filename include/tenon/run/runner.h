#pragma once

#include <tenon/run/job.h>
#include <tenon/run/run.h>

#include <map>

namespace Tenon
{
  namespace internal
  {
    class SectionCache;
  } // namespace internal

  /// How a run has ended. All ranks get the same. Later versions may add to the end of the record.
  struct RunOutcome
  {
    Status status = Status::solved;

    /// The message of the Error that has ended the run, if one has.
    std::string error = {};

    /// Whether RunOptions::is_told_to_stop has answered true on any rank.
    bool was_told_to_stop = false;

    /// Whether the output directory has results of this model. Otherwise it is as it was.
    bool has_results = false;

    /// If the run had no output directory: the contents of its files, by their relative paths.
    std::map<std::string, std::string> files = {};
  };

  /**
   * Runs one model after another, as the program runs files. A section that an earlier model has
   * described in the same way is not computed again, which makes sweeps of small frames fast.
   *
   * A process can do one run at a time.
   */
  class Runner
  {
  public:
    Runner();
    Runner(const Runner &) = delete;
    Runner &operator=(const Runner &) = delete;
    ~Runner();

    /// The same as read_job(), with the sections of earlier models. The call is not collective.
    Job read(const Subsection &input);

    /**
     * Read, solve and write a model, which all ranks must give alike. The @p title heads its log
     * and its report, and the first rank prints the log to @p out.
     *
     * Without RunOptions::output_directory nothing is written, and the outcome holds the files.
     * They lack those for ParaView and, unless the model has only sections, the pictures of these.
     * A postprocessor that opens files by itself cannot run in this way.
     */
    RunOutcome run(const Subsection &input,
                   const std::string &title,
                   const RunOptions &options,
                   MPI_Comm communicator,
                   std::ostream &out);

  private:
    std::unique_ptr<internal::SectionCache> sections;
  };
} // namespace Tenon
