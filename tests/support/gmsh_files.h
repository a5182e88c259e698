#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace Tenon::Testing
{
  /// A directory that is removed again.
  struct TemporaryDirectory
  {
    TemporaryDirectory();
    TemporaryDirectory(const TemporaryDirectory &) = delete;
    TemporaryDirectory &operator=(const TemporaryDirectory &) = delete;
    ~TemporaryDirectory();

    std::filesystem::path path;
  };

  struct GmshOptions
  {
    double size;
    double version = 4.1;
    bool binary = false;
    bool quadrilaterals = false;
    int order = 1;
    bool incomplete = false;
  };

  /// Let Gmsh mesh what @p draw builds, and save it. Returns the keys of a section that reads it.
  std::string save_mesh(const std::filesystem::path &file,
                        const GmshOptions &options,
                        const std::function<void()> &draw);
} // namespace Tenon::Testing
