#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>

/// These functions either succeed or throw an Error that names the file and the cause.
namespace Tenon::internal
{
  enum class Survives
  {
    a_kill,
    a_power_cut
  };

  void make_directory(const std::filesystem::path &directory);

  /// Make what has been written to a file, or renamed in a directory, survive a power cut.
  void sync_to_disk(const std::filesystem::path &path);

  /// The file holds its old or its new contents at every moment, never a part. One that survives a
  /// power cut comes after all that was renamed in its directory before.
  void replace_file(const std::filesystem::path &file, const std::string &contents);
  void replace_file(const std::filesystem::path &file,
                    const std::function<void(std::ostream &)> &write,
                    Survives survives = Survives::a_kill);

  /// After a failure, the file is as it was.
  void append_to_file(const std::filesystem::path &file, const std::string &contents);

  /// Drop what was appended since the file had this size.
  void cut_back(const std::filesystem::path &file, std::uintmax_t size);
} // namespace Tenon::internal
