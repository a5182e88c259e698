#pragma once

#include <filesystem>
#include <string>

/// Writing that either succeeds or throws an Error that names the file and the cause.
namespace Tenon::internal
{
  void make_directory(const std::filesystem::path &directory);

  /// The file holds its old or its new contents at every moment, never a part.
  void replace_file(const std::filesystem::path &file, const std::string &contents);

  void append_to_file(const std::filesystem::path &file, const std::string &contents);

} // namespace Tenon::internal
