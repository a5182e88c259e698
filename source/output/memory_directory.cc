#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "base/text_file.h"
#include "output/memory_directory.h"

#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>

#include <atomic>
#include <fstream>
#include <sstream>

namespace Tenon::internal
{
  namespace
  {
    std::atomic<MemoryDirectory *> present_directory = nullptr;
  } // namespace

  MemoryDirectory::MemoryDirectory()
  {
    if (MemoryDirectory *none = nullptr; !present_directory.compare_exchange_strong(none, this))
      throw Error("Another run of this process keeps its results in memory. Wait for it to end.");
  }

  MemoryDirectory::~MemoryDirectory()
  {
    present_directory = nullptr;
  }

  MemoryDirectory *
  MemoryDirectory::holding(const std::filesystem::path &file)
  {
    return file.native().starts_with(path) ? present_directory.load() : nullptr;
  }

  std::string &
  MemoryDirectory::operator[](const std::filesystem::path &file)
  {
    return files[file.native().substr(path.size() + 1)];
  }

  void
  MemoryDirectory::gather(MPI_Comm communicator)
  {
    namespace MPI = dealii::Utilities::MPI;
    if (MPI::n_mpi_processes(communicator) == 1)
      return;
    const bool is_first = MPI::this_mpi_process(communicator) == 0;
    for (auto &theirs :
         MPI::gather(communicator, is_first ? decltype(files)() : std::exchange(files, {})))
      files.merge(theirs);
  }

  void
  MemoryDirectory::broadcast(MPI_Comm communicator)
  {
    if (dealii::Utilities::MPI::n_mpi_processes(communicator) > 1)
      files = dealii::Utilities::MPI::broadcast(communicator, files);
  }

  bool
  is_in_memory(const std::filesystem::path &file)
  {
    return MemoryDirectory::holding(file) != nullptr;
  }

  std::unique_ptr<std::istream>
  open_output(const std::filesystem::path &file)
  {
    if (MemoryDirectory *memory = MemoryDirectory::holding(file))
      return std::make_unique<std::istringstream>((*memory)[file]);
    return std::make_unique<std::ifstream>(open_bytes(file));
  }

  std::string
  read_output(const std::filesystem::path &file, const std::size_t most_bytes)
  {
    if (MemoryDirectory *memory = MemoryDirectory::holding(file))
      return (*memory)[file].size() > most_bytes ? "" : (*memory)[file];
    std::error_code missing;
    return std::filesystem::file_size(file, missing) > most_bytes || missing ? "" :
                                                                               read_bytes(file);
  }
} // namespace Tenon::internal
