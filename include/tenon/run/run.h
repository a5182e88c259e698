#pragma once

#include <tenon/base/exceptions.h>

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

namespace Tenon
{
  struct RunOptions
  {
    /// Instead of the one that the file names.
    std::optional<std::filesystem::path> output_directory = {};
    /// Assignments such as "Member two/Elements=20".
    std::vector<std::string> overrides = {};
    /// Check the model and its supports, and write a preview, but solve nothing.
    bool validate_only = false;
    /// Go on from the checkpoint in the output directory. Start anew if no run has written there.
    bool resume = false;
    /// Asked before every Newton iteration. If true on any rank, the run is saved and ends.
    std::function<bool()> is_told_to_stop = {};
  };

  /**
   * Read, solve and write the results of each file, as the program does. With several files, each
   * gets a folder in RunOptions::output_directory. The first rank prints progress to @p out and
   * errors to @p errors. Returns the worst status, on all ranks.
   */
  Status run_files(const std::vector<std::filesystem::path> &files,
                   const RunOptions &options,
                   MPI_Comm communicator,
                   std::ostream &out,
                   std::ostream &errors);
} // namespace Tenon
