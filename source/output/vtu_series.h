#pragma once

#include "base/archive.h"
#include "output/vtu_piece.h"

#include <mpi.h>

#include <filesystem>
#include <set>

namespace Tenon::internal
{
  /// Writes NAME.pvd and a directory NAME, with a VTU file for each step and rank.
  class VtuSeries
  {
  public:
    VtuSeries(std::string name, VtuFields fields);

    void start(const std::filesystem::path &output_directory, MPI_Comm ranks);

    /// Returns an empty piece for this rank to fill.
    VtuPiece new_piece(VtuPiece::Cells kind) const;

    /// Write the pieces of all ranks as one step. The call is collective.
    void write(const VtuPiece &piece, unsigned int step, double time);

    /// Saving a checkpoint brings the files so far to the disk. Restoring one must come after
    /// start(). The call is collective.
    void keep(Archive &archive);

  private:
    void write_parallel_record(const std::filesystem::path &file,
                               const std::vector<std::string> &pieces) const;

    std::string name;
    VtuFields fields;
    VtuPiece::Memory memory;
    /// What this rank has written since the last checkpoint.
    std::set<std::filesystem::path> unsynced;
    std::filesystem::path directory;
    MPI_Comm communicator = MPI_COMM_SELF;
    std::vector<double> times;
    std::vector<std::string> files;
  };
} // namespace Tenon::internal
