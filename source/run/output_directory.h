#pragma once

#include <tenon/model/model.h>

#include "run/directory_lock.h"

#include <filesystem>

namespace Tenon::internal
{
  /**
   * The directory into which a run writes. This class guards it against other runs, protects the
   * user's own files in it, and writes the files that no postprocessor does. All calls but
   * stale_files() are collective, and only the first rank writes.
   */
  class OutputDirectory
  {
  public:
    OutputDirectory(std::filesystem::path path, MPI_Comm communicator);

    bool has(const std::string &file) const;

    /// Return whether results.json there belongs to a run that has converged.
    bool holds_finished_run() const;

    /// Throw an InputError if the directory has a parameters.prm that Tenon did not write.
    void check() const;

    /// Lock the directory against other runs, if it exists. Throws an InputError if another run is
    /// writing there.
    void claim();

    /// Create the directory if it is missing, and claim it.
    void create();

    /// If Tenon has not run in the directory before, rename the files that it would overwrite.
    /// Returns a line for the log about each.
    std::vector<std::string> move_others_aside() const;

    /// Write parameters.prm.
    void record(const std::string &parameters) const;

    /// Begin a new run: write parameters.prm and the pictures of the sections, and empty log.txt.
    void start(const std::string &parameters, const Model &model);

    /// Replace a file. Only the first rank calls @p write.
    void replace(const std::string &file, const std::function<void(std::ostream &)> &write) const;

    /// Return the result files of an earlier run that this one has not replaced since start().
    std::vector<std::string> stale_files() const;

    std::filesystem::path path;

  private:
    MPI_Comm communicator;
    DirectoryLock lock;
  };
} // namespace Tenon::internal
