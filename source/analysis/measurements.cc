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

    template <typename Result>
    struct Numbered
    {
      unsigned int index;
      Result result;
    };

    template <typename Result>
    std::vector<Result>
    collect(MPI_Comm communicator, const std::vector<Numbered<Result>> &local)
    {
      const std::vector<Numbered<Result>> all = concatenate(communicator, local);
      std::vector<Result> results(all.size());
      for (const Numbered<Result> &item : all)
        results[item.index] = item.result;
      return results;
    }
  } // namespace

  std::vector<JointResult>
  measure_joints(const Structure &structure,
                 const State &state,
                 const std::vector<Vector3> &rotation_vectors)
  {
    std::vector<Numbered<JointResult>> local;
    for (const unsigned int j : structure.owned_joints)
    {
      const JointState joint = state.of_joint(j);
      local.push_back(
        {j, {joint.displacement, rotation_vectors[local.size()], joint.rotation, {}, {}}});
    }
    for (const PlacedConstraint &placed : structure.constraints)
      if (!placed.link)
      {
        JointResult &joint = std::ranges::lower_bound(local, placed.layout.joints[0], {},
                                                      &Numbered<JointResult>::index)
                               ->result;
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
      if (const auto &link = placed.link)
      {
        const Constraint::State link_state = state.of_constraint(placed);
        const auto [force, moment] = action_on_joint(*placed.constraint, link_state);
        const LinkConstraint::Motion motion = link->constraint->motion(link_state);
        local.push_back(
          {link->index,
           {link->member, placed.layout.joints[0],
            link_state.joints[0].displacement + motion.arm_change, motion.offset_coordinates,
            -force, cross_product_3d(link->arm + motion.arm_change, force) - moment}});
      }
    return collect(structure.communicator, local);
  }
} // namespace Tenon::internal
