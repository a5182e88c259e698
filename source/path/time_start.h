#pragma once

#include <tenon/path/path.h>

#include "path/equilibrium_path.h"

namespace Tenon::internal
{
  /// See Path::check_time_stepping(). Collective.
  void check_time_stepping(const EquilibriumPath &path, const Path::TimeStepping &settings);

  /// Bring a path from rest to the time 0: refine its meshes for the steps, find its shape and give
  /// it its velocities. Collective.
  void go_to_start(EquilibriumPath &path, Log &log, const Path::TimeStepping &settings);
} // namespace Tenon::internal
