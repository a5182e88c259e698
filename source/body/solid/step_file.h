#pragma once

#include "base/gmsh_file.h"

#include <optional>

namespace Tenon::internal
{
  bool is_step_file(const std::filesystem::path &file);

  /// Have Gmsh fill a STEP file with tetrahedra of second order. The mesh and its @p size are in
  /// the file's unit of length. Throws an InputError if that fails.
  GmshFile mesh_of_step_file(const std::filesystem::path &file, std::optional<double> size);
} // namespace Tenon::internal
