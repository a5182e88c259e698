#pragma once

#include "system/distributed_sink.h"

namespace Tenon::internal
{
  /// Subtract the inertia of the rigid bodies at this rank's joints from the forces, and add its
  /// derivative to the tangent.
  void add_joint_inertia(const State &state, DistributedSink &sink);
} // namespace Tenon::internal
