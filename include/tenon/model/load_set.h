#pragma once

#include <tenon/model/model.h>

namespace Tenon
{
  /// Loads on one joint, with the meaning that they have in Joint.
  struct JointLoad
  {
    /// An index into Model::joints.
    unsigned int joint = 0;
    VectorSchedule force = {};
    VectorSchedule moment = {};
    VectorSchedule follower_force = {};
    VectorSchedule follower_moment = {};
    std::array<VectorSchedule, 3> director_couples = {};
  };

  /// Loads apart from the structure that carries them. Prescribed motions belong to the structure.
  struct LoadSet
  {
    /// Those that a model's joints, members and gravity give.
    static LoadSet of(const Model &model);

    /// The loads on a member, which may be none.
    std::span<const MemberLoad> on_member(unsigned int member) const;

    VectorSchedule gravity = {};
    std::vector<JointLoad> on_joints = {};

    /// By their index into Model::members.
    std::map<unsigned int, std::vector<MemberLoad>> on_members = {};
  };
} // namespace Tenon
