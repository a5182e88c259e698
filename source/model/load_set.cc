#include <tenon/model/load_set.h>

namespace Tenon
{
  LoadSet
  LoadSet::of(const Model &model)
  {
    LoadSet loads{.gravity = model.gravity};
    for (unsigned int j = 0; j < model.joints.size(); ++j)
      if (const Joint &joint = model.joints[j]; joint.is_loaded())
        loads.on_joints.push_back({j, joint.force, joint.moment, joint.follower_force,
                                   joint.follower_moment, joint.director_couples});
    for (unsigned int m = 0; m < model.members.size(); ++m)
      if (!model.members[m].loads.empty())
        loads.on_members[m] = model.members[m].loads;
    return loads;
  }

  std::span<const MemberLoad>
  LoadSet::on_member(const unsigned int member) const
  {
    const auto found = on_members.find(member);
    return found != on_members.end() ? std::span(found->second) : std::span<const MemberLoad>();
  }
} // namespace Tenon
