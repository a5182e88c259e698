#pragma once

#include <tenon/model/model.h>

/**
 * In a plane model, supports that nobody sees would take any load out of the plane. So such loads
 * are refused, as is all else that cannot be held in the plane. Each function throws an InputError.
 */
namespace Tenon::internal
{
  void check_in_plane(const Joint &joint, Plane plane);
  void check_in_plane(const Member &member, const Axis &axis, Plane plane);

  /// The gravity and the solids.
  void check_in_plane(const Model &model);

  /// The joint with the supports that hold it in the plane.
  Joint held_in_plane(Joint joint, Plane plane);
} // namespace Tenon::internal
