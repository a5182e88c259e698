#include <tenon/base/exceptions.h>
#include <tenon/joint/joint.h>

#include <fmt/format.h>

namespace Tenon
{
  void
  Joint::check() const
  {
    for (unsigned int d = 0; d < 3; ++d)
    {
      constexpr const char *message =
        "the {0} component is prescribed, but {1}{0} is not among the Fixed ones.";
      if (displacement[d] != 0 && !fixed[d])
        throw ValueError("Displacement", fmt::format(message, "xyz"[d], 'u'));
      if (rotation[d] != 0 && !fixed[3 + d])
        throw ValueError("Rotation", fmt::format(message, "xyz"[d], 'r'));
    }
    if (std::count(fixed.begin() + 3, fixed.end(), true) == 2 && rotation.norm() > 0)
      throw ValueError("Rotation", "with two rotations fixed, the joint turns about the third axis "
                                   "only. Fix one or all three to prescribe a rotation.");
  }
} // namespace Tenon
