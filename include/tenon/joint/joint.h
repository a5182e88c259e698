#pragma once

#include <tenon/base/rotation.h>

#include <array>
#include <string>

namespace Tenon
{
  /// A rigid point with its supports and loads. Vectors are global, and hold at load factor 1.
  struct Joint
  {
    std::string name;
    Vector3 position;

    /// In the order ux, uy, uz, rx, ry, rz.
    std::array<bool, 6> fixed = {};

    /// The values of the fixed components.
    Vector3 displacement = {};
    Vector3 rotation = {};

    /// Loads of fixed direction.
    Vector3 force = {};
    Vector3 moment = {};

    /// Throws a ValueError if a motion is prescribed that the supports do not hold.
    void check() const;
  };

  struct JointState
  {
    Vector3 displacement;
    Rotation rotation;
  };
} // namespace Tenon
