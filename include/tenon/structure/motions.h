#pragma once

#include <tenon/base/rotation.h>

#include <vector>

namespace Tenon
{
  /// A shape of buckling, scaled to a largest displacement of 1 anywhere in the structure.
  struct Mode
  {
    struct JointMotion
    {
      Vector3 displacement;
      Vector3 rotation;
    };

    std::vector<JointMotion> joints;
  };

  /// A small motion that strains nothing, of arbitrary size.
  struct FreeMotion
  {
    /// Each joint's at its position, and each part's at Model::origin_of(). Zero for what stays.
    std::vector<Mode::JointMotion> joints;
    std::vector<Mode::JointMotion> parts;
  };
} // namespace Tenon
