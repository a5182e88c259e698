#include <tenon/base/exceptions.h>

#include "output/files.h"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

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

    bool
    reaches_disk(const std::filesystem::path &file)
    {
      const std::unique_ptr<std::FILE, int (*)(std::FILE *)> stream(std::fopen(file.c_str(), "r+"),
                                                                    std::fclose);
      return stream && (fsync(fileno(stream.get())) == 0 || errno == EINVAL);
    }
  } // namespace

  void
  make_directory(const std::filesystem::path &directory)
  {
    std::error_code cause;
    std::filesystem::create_directories(directory, cause);
    if (cause)
      fail(directory, cause);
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
    if (!stream || (survives == Survives::a_power_cut && !reaches_disk(partial)))
      cause = last_error();
    else
      std::filesystem::rename(partial, file, cause);
    if (cause)
    {
      std::error_code ignored;
      std::filesystem::remove(partial, ignored);
      fail(file, cause);
    }
  }

  void
  append_to_file(const std::filesystem::path &file, const std::string &contents)
  {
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
    std::error_code cause;
    std::filesystem::resize_file(file, size, cause);
    if (cause)
      fail(file, cause);
  }
} // namespace Tenon::internal
