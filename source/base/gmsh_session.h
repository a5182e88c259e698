#pragma once

namespace Tenon::internal
{
  /// Start a silent session of Gmsh on one thread. That takes over all of Gmsh's global state, so
  /// it belongs in a child process.
  void start_gmsh();
} // namespace Tenon::internal
