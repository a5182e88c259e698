#pragma once

#include <tenon/model/model.h>

namespace Tenon
{
  /// Loads apart from the structure that carries them. Prescribed motions belong to the structure.
  struct LoadSet
  {
    /// All loads of a model, whatever their case, with the factor 1.
    static LoadSet of(const Model &model);

    /// Return the loads without a case, and those of a combination's cases times their factors.
    LoadSet combined(const Combination &combination) const;

    /// Return the same loads, of which those in the @p cases no longer follow the load factor.
    LoadSet with_constant(const std::vector<std::string> &cases) const;

    /// Return the names of the load cases: that of the weight, then those on joints, members and
    /// solids as they first appear.
    std::vector<std::string> cases() const;

    /// The loads on a member, which may be none.
    std::span<const MemberLoad> on_member(unsigned int member) const;

    VectorSchedule gravity = {};
    std::vector<JointLoad> on_joints = {};

    /// By their index into Model::members.
    std::map<unsigned int, std::vector<MemberLoad>> on_members = {};

    /// By their index into Model::solids.
    std::map<unsigned int, std::vector<SolidLoad>> on_solids = {};

    /// See Model::gravity_case.
    std::string gravity_case = {};

    /// That of the ground, against which all motions are then measured.
    VectorSchedule ground_acceleration = {};

    /// The acceleration that acts on all masses: the gravity less that of the ground.
    Vector3 field(const Instant &instant) const;
    bool has_field() const;
  };
} // namespace Tenon
