#pragma once

#include <mpi.h>

#include <filesystem>
#include <iosfwd>
#include <map>
#include <memory>
#include <string>

namespace Tenon::internal
{
  /**
   * A directory whose files stay in memory. While one exists, the functions of files.h put there
   * whatever lies below its path. There can be one at a time.
   */
  class MemoryDirectory
  {
  public:
    /// No file system can have this, so code that passes by files.h fails and writes nothing.
    static constexpr std::string_view path = "/dev/null/results";

    MemoryDirectory();
    MemoryDirectory(const MemoryDirectory &) = delete;
    MemoryDirectory &operator=(const MemoryDirectory &) = delete;
    ~MemoryDirectory();

    /// Return the directory if @p file lies in it, and null if that belongs on the disk.
    static MemoryDirectory *holding(const std::filesystem::path &file);

    /// Return the contents of a file, which is created if it is missing.
    std::string &operator[](const std::filesystem::path &file);

    /// Bring the files of all ranks to the first, and those of the first to all. Both are
    /// collective.
    void gather(MPI_Comm communicator);
    void broadcast(MPI_Comm communicator);

    /// The contents of the files, by their paths within the directory.
    std::map<std::string, std::string> files;
  };

  bool is_in_memory(const std::filesystem::path &file);

  /// Open a file that the run has written, wherever that is. Throws as open_bytes() does.
  std::unique_ptr<std::istream> open_output(const std::filesystem::path &file);

  /// Return all that such a file holds, or an empty string if it is missing or has more bytes than
  /// @p most_bytes.
  std::string read_output(const std::filesystem::path &file, std::size_t most_bytes);
} // namespace Tenon::internal
