#include <tenon/base/exceptions.h>

#include "output/files.h"
#include "output/memory_directory.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

namespace Tenon::internal
{
  namespace
  {
    [[noreturn]] void
    fail(const std::filesystem::path &path, const std::error_code cause)
    {
      throw Error(fmt::format("Cannot write \"{}\": {}.", path.string(), cause.message()));
    }

    std::error_code
    last_error()
    {
      return {errno != 0 ? errno : EIO, std::generic_category()};
    }

    /// What cannot be opened or synced at all has nothing that could be saved.
    bool
    reaches_disk(const std::filesystem::path &path)
    {
      const int descriptor = open(path.empty() ? "." : path.c_str(), O_RDONLY | O_CLOEXEC);
      if (descriptor < 0)
        return errno == ENOENT || errno == EACCES;
      const int cause = fsync(descriptor) == 0 ? 0 : errno;
      close(descriptor);
      errno = cause;
      return cause == 0 || cause == EINVAL || cause == ENOTSUP;
    }
  } // namespace

  void
  make_directory(const std::filesystem::path &directory)
  {
    if (is_in_memory(directory))
      return;
    std::error_code cause;
    std::filesystem::create_directories(directory, cause);
    if (cause)
      fail(directory, cause);
  }

  void
  sync_to_disk(const std::filesystem::path &path)
  {
    if (!is_in_memory(path) && !reaches_disk(path))
      fail(path, last_error());
  }

  void
  replace_file(const std::filesystem::path &file, const std::string &contents)
  {
    replace_file(file, [&](std::ostream &out) { out << contents; });
  }

  void
  replace_file(const std::filesystem::path &file,
               const std::function<void(std::ostream &)> &write,
               const Survives survives)
  {
    if (MemoryDirectory *memory = MemoryDirectory::holding(file))
    {
      std::ostringstream stream;
      stream.exceptions(std::ios::badbit);
      write(stream);
      (*memory)[file] = std::move(stream).str();
      return;
    }
    const std::filesystem::path partial =
      file.parent_path() / ("." + file.filename().string() + ".tenon-partial");
    std::ofstream stream(partial, std::ios::binary);
    try
    {
      if (stream)
        write(stream);
    }
    catch (const std::exception &)
    {
      // deal.II's writers throw if the stream fails, without the cause.
      if (stream)
        throw;
    }
    stream.close();

    std::error_code cause;
    const bool syncs = survives == Survives::a_power_cut;
    if (!stream || (syncs && !(reaches_disk(partial) && reaches_disk(file.parent_path()))))
      cause = last_error();
    else
      std::filesystem::rename(partial, file, cause);
    if (cause)
    {
      std::error_code ignored;
      std::filesystem::remove(partial, ignored);
      fail(file, cause);
    }
    if (syncs)
      sync_to_disk(file.parent_path());
  }

  void
  append_to_file(const std::filesystem::path &file, const std::string &contents)
  {
    if (MemoryDirectory *memory = MemoryDirectory::holding(file))
    {
      (*memory)[file] += contents;
      return;
    }
    std::error_code unknown;
    const std::uintmax_t size = std::filesystem::file_size(file, unknown);
    std::ofstream stream(file, std::ios::binary | std::ios::app);
    stream << contents;
    stream.close();
    if (stream)
      return;
    const std::error_code cause = last_error();
    if (!unknown)
      std::filesystem::resize_file(file, size, unknown);
    fail(file, cause);
  }

  void
  cut_back(const std::filesystem::path &file, const std::uintmax_t size)
  {
    if (MemoryDirectory *memory = MemoryDirectory::holding(file))
      return (*memory)[file].resize(size);
    std::error_code cause;
    std::filesystem::resize_file(file, size, cause);
    if (cause)
      fail(file, cause);
  }
} // namespace Tenon::internal
