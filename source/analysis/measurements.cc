#include "analysis/measurements.h"
#include "base/collective.h"

namespace Tenon::internal
{
  namespace
  {
    /// The force and the moment that a constraint exerts on its first joint: -G^T f.
    std::array<Vector3, 2>
    action_on_joint(const Constraint &constraint, const Constraint::State &state)
    {
      std::array<Vector3, 2> action;
      for (const auto &entry : constraint.linearize(state).jacobian)
        if (entry.column < 6)
          action[entry.column / 3][entry.column % 3] -= entry.value * state.multipliers[entry.row];
      return action;
    }
  } // namespace

  std::vector<JointResult>
  measure_joints(const Structure &structure, const State &state)
  {
    std::vector<Numbered<JointResult>> local;
    for (const unsigned int j : structure.owned_joints)
    {
      const JointState joint = state.of_joint(j);
      local.push_back({j,
                       {joint.displacement,
                        state.rotation_vectors[structure.first_local_dof(j) / 6],
                        joint.rotation,
                        {},
                        {}}});
    }
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.role == PlacedConstraint::Role::support)
      {
        JointResult &joint =
          std::ranges::lower_bound(local, placed.joint, {}, &Numbered<JointResult>::index)->result;
        const auto [force, moment] =
          action_on_joint(*placed.constraint, state.of_constraint(placed));
        joint.reaction_force = force;
        joint.reaction_moment = moment;
      }
    return collect(structure.communicator, local);
  }

  std::vector<LinkResult>
  measure_links(const Structure &structure, const State &state)
  {
    std::vector<Numbered<LinkResult>> local;
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.role == PlacedConstraint::Role::link)
      {
        const unsigned int member = placed.member.value();
        const Vector3 arm = structure.arm_of(member, placed.number - structure.first_links[member]);
        const Constraint::State link_state = state.of_constraint(placed);
        const auto [force, moment] = action_on_joint(*placed.constraint, link_state);
        const LinkConstraint::Motion motion = placed.as_link().motion(link_state);
        local.push_back(
          {placed.number - structure.first_links[0],
           {member, placed.joint, link_state.joints[0].displacement + motion.arm_change,
            motion.offset_coordinates, -force,
            cross_product_3d(arm + motion.arm_change, force) - moment}});
      }
    return collect(structure.communicator, local);
  }
} // namespace Tenon::internal
