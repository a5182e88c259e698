#pragma once

#include <tenon/model/model.h>

namespace Tenon::internal
{
  /// For each joint, whether it has bars, rods or a point mass, and nothing that depends on how it
  /// turns.
  std::vector<bool> find_truss_joints(const Model &model);

  /// Return a joint with all that holds it: its own support, the model's plane, and in a truss the
  /// rotations that mean nothing.
  Joint as_supported(const Model &model, unsigned int joint, bool is_truss_joint);
} // namespace Tenon::internal
