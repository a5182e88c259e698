#include <tenon/base/exceptions.h>

#include "output/files.h"

#include <fmt/format.h>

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
    const std::filesystem::path partial = file.string() + ".partial";
    std::ofstream stream(partial, std::ios::binary);
    stream << contents;
    stream.close();

    std::error_code cause(stream ? 0 : errno, std::generic_category());
    if (stream)
      std::filesystem::rename(partial, file, cause);
    if (!stream || cause)
    {
      std::error_code ignored;
      std::filesystem::remove(partial, ignored);
      fail(file, cause);
    }
  }

  void
  append_to_file(const std::filesystem::path &file, const std::string &contents)
  {
    std::ofstream stream(file, std::ios::binary | std::ios::app);
    stream << contents;
    stream.close();
    if (!stream)
      fail(file, {errno, std::generic_category()});
  }
} // namespace Tenon::internal
