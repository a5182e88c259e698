#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "model/load_cases.h"
#include "model/plane_check.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  Model
  model_under(const Model &model, const Combination &combination)
  {
    // The joints' own loads have no case, and stay where they are.
    LoadSet all = LoadSet::of(model);
    all.on_joints = model.joint_loads;
    const std::vector<std::string> cases = all.cases();
    for (const auto &[name, factor] : combination.factors)
      require_case("Factors", name, cases);

    LoadSet acting = all.combined(combination);
    Model combined = model;
    combined.gravity = acting.gravity;
    combined.gravity_case = acting.gravity_case;
    combined.joint_loads = std::move(acting.on_joints);
    for (unsigned int m = 0; m < model.members.size(); ++m)
      combined.members[m].loads = std::move(acting.on_members[m]);
    for (unsigned int s = 0; s < model.solids.size(); ++s)
      combined.solids[s].loads = std::move(acting.on_solids[s]);
    return combined;
  }

  void
  require_case(const std::string &key,
               const std::string &name,
               const std::vector<std::string> &cases)
  {
    if (std::ranges::find(cases, name) == cases.end())
      throw ValueError(key, fmt::format("there is no load case \"{}\". {}", name,
                                        cases.empty() ?
                                          "No load has a Case, and there is no Gravity case." :
                                          suggest(name, cases)));
  }

  Joint
  as_joint(const JointLoad &load)
  {
    Joint joint{"", {}};
    joint.force = load.force;
    joint.moment = load.moment;
    joint.follower_force = load.follower_force;
    joint.follower_moment = load.follower_moment;
    joint.director_couples = load.director_couples;
    return joint;
  }

  void
  check_in_plane(const JointLoad &load, const Plane plane)
  {
    check_in_plane(as_joint(load), plane);
  }

  void
  check_joint_load(const JointLoad &load, const Model &model)
  {
    if (load.joint >= model.joints.size())
      throw InputError(
        fmt::format("A load acts on the joint number {}, which does not exist.", load.joint));
    try
    {
      if (model.plane)
        check_in_plane(load, *model.plane);
    }
    catch (const ValueError &error)
    {
      throw InputError(fmt::format("A load on the joint \"{}\": {}: {}",
                                   model.joints[load.joint].name, error.key, error.what()));
    }
  }
} // namespace Tenon::internal
