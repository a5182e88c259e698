#pragma once

#include <tenon/base/schedule.h>

#include <array>
#include <optional>
#include <string>

namespace Tenon
{
  /// A rigid point with its supports and loads. Vectors are global.
  struct Joint
  {
    std::string name;
    Vector3 position;

    /// In the order ux, uy, uz, rx, ry, rz.
    std::array<bool, 6> fixed = {};

    /// The values of the fixed components.
    VectorSchedule displacement = {};
    VectorSchedule rotation = {};

    /// Loads of fixed direction.
    VectorSchedule force = {};
    VectorSchedule moment = {};

    /// Loads that turn with the joint, as they are at rest.
    VectorSchedule follower_force = {};
    VectorSchedule follower_moment = {};

    /// Vectors of fixed direction that work on the joint's turned axes x, y and z.
    std::array<VectorSchedule, 3> director_couples = {};

    /// Springs to the ground on the displacement and the rotation vector.
    std::array<std::optional<double>, 6> stiffness = {};

    /// A shift of the joint alone. Members' axes still run from its nominal position. Not for
    /// users.
    Vector3 imperfection = {};

    bool is_loaded() const;
    bool is_supported() const;
    std::vector<const VectorSchedule *> loads() const;

    /// Throws a ValueError if a motion is prescribed that the supports do not hold.
    void check() const;
  };

  /// The motion of a link's or a tie's released components, in its directions.
  struct RelativeMotion
  {
    Vector3 displacement;
    /// The angles of a hinge or a universal joint, or the rotation vector of a ball.
    Vector3 rotation;
    bool is_slipping = false;
  };

  /// How far a joint has moved from rest.
  struct JointState
  {
    Vector3 displacement;
    Rotation rotation;
  };
} // namespace Tenon
