#include "body/bar/bar.h"
#include "model/plane_check.h"
#include "model/supports.h"

namespace Tenon::internal
{
  std::vector<bool>
  find_truss_joints(const Model &model)
  {
    std::vector<bool> found(model.joints.size());
    for (const Member &member : model.members)
      if (is_bar(member.body_type()))
        found[member.from.joint] = found[member.to.joint] = true;
    for (const Tie &tie : model.ties)
      if (!tie.tie_type().depends_on_rotations())
        found[tie.from] = found[tie.to] = true;
    for (std::size_t j = 0; j < found.size(); ++j)
      found[j] = (found[j] || model.joints[j].mass > 0) && model.joints[j].inertia.norm() == 0;
    if (std::ranges::count(found, true) == 0)
      return found;

    for (const Member &member : model.members)
      for (const Link *link : member.links())
        if (!is_bar(member.body_type()) || link->offset.norm() > 0 || link->trim > 0)
          found[link->joint] = false;
    for (const Solid &solid : model.solids)
      for (const SolidLink &link : solid.links)
        found[link.joint] = false;
    for (const Tie &tie : model.ties)
      if (tie.tie_type().depends_on_rotations())
        found[tie.from] = found[tie.to] = false;
    return found;
  }

  Joint
  as_supported(const Model &model, const unsigned int joint, const bool is_truss_joint)
  {
    Joint held =
      model.plane ? held_in_plane(model.joints[joint], *model.plane) : model.joints[joint];
    for (unsigned int i = 3; i < 6 && is_truss_joint; ++i)
      held.fixed[i] = !held.stiffness[i];
    return held;
  }
} // namespace Tenon::internal
