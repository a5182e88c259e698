#include <tenon/base/exceptions.h>
#include <tenon/joint/joint.h>

#include "joint/axes.h"
#include "joint/endless_turning.h"

#include <deal.II/base/symmetric_tensor.h>

#include <fmt/format.h>

namespace Tenon
{
  std::vector<const VectorSchedule *>
  Joint::loads() const
  {
    return {&force,
            &moment,
            &follower_force,
            &follower_moment,
            director_couples.data(),
            &director_couples[1],
            &director_couples[2]};
  }

  bool
  Joint::is_loaded() const
  {
    return !std::ranges::all_of(loads(), &VectorSchedule::is_zero);
  }

  bool
  Joint::is_supported() const
  {
    return std::ranges::count(fixed, true) > 0 ||
           std::ranges::any_of(stiffness, &std::optional<double>::has_value) ||
           std::ranges::any_of(damping, &std::optional<double>::has_value);
  }

  bool
  Joint::has_inertia() const
  {
    return mass > 0 || inertia.norm() > 0;
  }

  void
  Joint::check() const
  {
    if (!(mass >= 0))
      throw ValueError("Mass", "it cannot be negative.");
    if (inertia.norm() > 0 && (!(eigenvalues(symmetrize(inertia))[2] >= -1e-9 * inertia.norm()) ||
                               (inertia - transpose(inertia)).norm() > 1e-9 * inertia.norm()))
      throw ValueError("Inertia",
                       "it must be symmetric, and none of its principal values can be negative.");
    for (unsigned int i = 0; i < 6; ++i)
      if (fixed[i] && one_way[i] == 0 && damping[i])
        throw ValueError("Damping", fmt::format("{}{} is fixed, so a dashpot has no effect.",
                                                "ur"[i / 3], "xyz"[i % 3]));

    internal::check_axes("Support axes", support_axes);
    if (!support_axes.empty() && !is_supported())
      throw ValueError("Support axes",
                       "nothing is Fixed or has a Stiffness, so they have no effect.");
    for (unsigned int i = 0; i < 6; ++i)
      if (one_way[i] != 0 && !fixed[i] && !stiffness[i])
        throw ValueError("One way", fmt::format("{}{} is not Fixed, and has no Stiffness.",
                                                "ur"[i / 3], "xyz"[i % 3]));
    for (unsigned int i = 0; i < 6; ++i)
      if (fixed[i] && stiffness[i])
        throw ValueError("Stiffness", fmt::format("{}{} is fixed, so a spring has no effect.",
                                                  "ur"[i / 3], "xyz"[i % 3]));
    for (unsigned int d = 0; d < 3; ++d)
    {
      constexpr const char *message =
        "the {0} component is prescribed, but {1}{0} is not among the Fixed ones.";
      if (!displacement.components[d].is_zero() && !fixed[d])
        throw ValueError("Displacement", fmt::format(message, "xyz"[d], 'u'));
      if (!rotation.components[d].is_zero() && !fixed[3 + d])
        throw ValueError("Rotation", fmt::format(message, "xyz"[d], 'r'));
      internal::refuse_endless_turning("Rotation", rotation.components[d]);
    }
    if (std::count(fixed.begin() + 3, fixed.end(), true) == 2 && !rotation.is_zero())
      throw ValueError("Rotation", "with two rotations fixed, the joint turns about the third axis "
                                   "only. Fix one or all three to prescribe a rotation.");
  }
} // namespace Tenon
