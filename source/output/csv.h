#pragma once

#include "base/archive.h"
#include "base/checksum.h"

#include <mpi.h>

#include <filesystem>

namespace Tenon::internal
{
  /// Quote a cell so that a spreadsheet shows it as text, and never runs it as a formula.
  std::string csv_text(const std::string &text);

  /// A table that grows with every step. The first rank writes it, and calls are collective.
  class CsvFile
  {
  public:
    CsvFile() = default;
    CsvFile(std::filesystem::path file, MPI_Comm communicator);

    void start(const std::string &header);

    /// Replace the header, unless there are rows already.
    void change_header(const std::string &header);

    void append(const std::function<std::string()> &rows);

    /// Run several calls of append(). If they fail, none of their rows stay.
    void all_or_nothing(const std::function<void()> &appends);

    /// Saving a checkpoint brings the rows so far to the disk. Restoring one throws an InputError
    /// if the file has changed. The rows that came after the checkpoint stay until the next ones
    /// are appended, so a refusal loses nothing.
    void keep(Archive &archive);

  private:
    std::filesystem::path file;
    MPI_Comm communicator = MPI_COMM_SELF;
    std::uintmax_t size = 0;
    Checksum checksum;
    bool has_later_rows = false;

    /// The text of a table without rows. A checkpoint holds it in place of the checksum, since the
    /// header may still change.
    std::string lone_header;
  };
} // namespace Tenon::internal
