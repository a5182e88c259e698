#include "base/collective.h"
#include "base/threads.h"
#include "base/vector_at.h"
#include "body/peak_finder.h"
#include "measure/measurements.h"
#include "measure/stress_peaks.h"
#include "structure/bedding.h"
#include "structure/time_step.h"

namespace Tenon::internal
{
  namespace
  {
    /// The force and the moment that a constraint exerts on one of its joints: that joint's six
    /// entries of -G^T f, less the forces of any springs.
    std::array<Vector3, 2>
    action_on_joint(const PlacedConstraint &placed,
                    const Constraint::State &state,
                    const unsigned int joint = 0)
    {
      const Constraint::Linearization linearization = placed.linearize(state);
      std::array<Vector3, 2> action;
      const auto add = [&](const unsigned int column, const double force)
      {
        if (column / 6 == joint)
          action[column / 3 % 2][column % 3] -= force;
      };
      for (const auto &entry : linearization.jacobian)
        add(entry.column, entry.value * state.multipliers[entry.row]);
      for (const auto &[column, force] : linearization.forces)
        add(column, force);
      return action;
    }

    RelativeMotion
    magnified(const RelativeMotion &motion, const double factor)
    {
      return {factor * motion.displacement, factor * motion.rotation, motion.is_slipping,
              factor * motion.travel};
    }
  } // namespace

  std::vector<BodyPatch>
  measure_patches(const PlacedBody &placed, const State &state)
  {
    std::vector<BodyPatch> patches = placed.body->build_patches(state.values_of(placed));
    const double factor = state.magnification_of(placed);
    for (BodyPatch &patch : patches)
      for (MaterialPoint &point : patch.points)
        point.magnify(factor);
    return patches;
  }

  std::vector<JointResult>
  measure_joints(const Structure &structure, const State &state)
  {
    std::vector<Numbered<JointResult>> local;
    for (const unsigned int j : structure.owned_joints)
    {
      const JointState joint = state.of_joint(j);
      const Vector3 rotation =
        state.magnification * state.rotation_vectors[structure.first_local_dof(j) / 6];
      local.push_back({j,
                       {state.magnification * joint.displacement,
                        rotation,
                        state.is_first_order() ? Rotation(rotation) : joint.rotation,
                        {},
                        {}}});
      if (const unsigned int first = structure.first_local_dof(j); !state.velocities.empty())
      {
        local.back().result.velocity = vector_at(state.velocities, first);
        local.back().result.angular_velocity =
          joint.rotation(vector_at(state.velocities, first + 3));
      }
    }
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.role == PlacedConstraint::Role::support)
      {
        JointResult &joint =
          std::ranges::lower_bound(local, placed.joint, {}, &Numbered<JointResult>::index)->result;
        Constraint::State own;
        Constraint::Step step;
        state.of_constraint(placed, own, step);
        const auto [force, moment] = action_on_joint(placed, own);
        joint.reaction_force = state.magnification * force;
        joint.reaction_moment = state.magnification * moment;
      }
    return collect(structure.communicator, local);
  }

  std::vector<LinkResult>
  measure_links(const Structure &structure, const State &state)
  {
    const auto first_link = std::ranges::lower_bound(
      structure.constraints, PlacedConstraint::Role::link, {}, &PlacedConstraint::role);
    const auto end_of_links = std::ranges::upper_bound(
      structure.constraints, PlacedConstraint::Role::link, {}, &PlacedConstraint::role);
    std::vector<Numbered<LinkResult>> local(end_of_links - first_link);
    const double factor = state.magnification;
    const auto measure = [&](const std::size_t begin, const std::size_t end)
    {
      Constraint::State own;
      own.needs_hessian = false;
      for (std::size_t k = begin; k < end; ++k)
      {
        const PlacedConstraint &placed = first_link[static_cast<std::ptrdiff_t>(k)];
        const unsigned int part = placed.part.value();
        const Vector3 arm = structure.arm_of(part, placed.number - structure.first_links[part]);
        state.of_constraint(placed, own);
        const auto [force, moment] = action_on_joint(placed, own);
        const LinkConstraint::Motion motion = placed.as_link().motion(own);
        local[k] = {placed.number - structure.first_links[0],
                    {part, placed.joint, factor * (own.joints[0].displacement + motion.arm_change),
                     motion.offset_coordinates - (factor - 1) * motion.relative.displacement,
                     -factor * force,
                     factor * (cross_product_3d(arm + motion.arm_change, force) - moment),
                     magnified(motion.relative, factor)}};
        if (const unsigned int link = placed.number - structure.first_links[part];
            part < structure.geometries.size() &&
            std::ranges::count(structure.geometries[part].sliding_stations, link) > 0)
          local[k].result.at =
            (structure.geometries[part].stations[link] + factor * motion.relative.travel) /
            structure.geometries[part].axis.length();
      }
    };
    for_ranges(local.size(), 256, measure);
    return collect(structure.communicator, local);
  }

  std::vector<TieResult>
  measure_ties(const Structure &structure, const State &state)
  {
    std::vector<Numbered<TieResult>> local;
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.role == PlacedConstraint::Role::tie)
      {
        Constraint::State own = state.of_constraint(placed);
        own.needs_hessian = false;
        const auto [force, moment] = action_on_joint(placed, own, 1);
        local.push_back({placed.number - structure.first_tie,
                         {state.magnification * force, state.magnification * moment,
                          magnified(placed.as_link().motion(own).relative, state.magnification)}});
      }
    return collect(structure.communicator, local);
  }

  std::vector<FoundationResult>
  measure_foundations(const Structure &structure, const State &state)
  {
    std::vector<FoundationResult> found;
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.role == PlacedConstraint::Role::foundation)
      {
        const auto &bedding = dynamic_cast<const Bedding &>(*placed.constraint);
        const auto &beam = dynamic_cast<const Beam &>(*structure.body_of(placed.part.value()).body);
        Constraint::State own;
        Constraint::Step step;
        state.of_constraint(placed, own, step);
        const Constraint::State levers = state.step ? step.middle(own) : own;
        FoundationResult &sum = found.emplace_back(
          FoundationResult{placed.part.value(), {}, {}, bedding.contact_length(own)});

        // Each node has the axis point and two directors, all of which are levers for their forces.
        const std::size_t per_node = beam.n_dofs() / beam.splines().n_functions();
        for (const auto &[column, value] : bedding.linearize(own).forces)
        {
          const Vector3 force =
            -state.magnification * value * dealii::Point<3>::unit_vector(column % 3);
          const double *at_rest =
            beam.values_at_rest() + column / 9 * per_node + (column % 9 - column % 3);
          sum.moment += cross_product_3d(
            vector_at(std::span(at_rest, 3), 0) + levers.body_vectors[column / 3], force);
          if (column % 9 < 3)
            sum.force += force;
        }
      }
    found = concatenate(structure.communicator, found);
    std::ranges::sort(found, {}, &FoundationResult::member);
    return found;
  }

  std::vector<LargestStress>
  measure_largest_stresses(const Structure &structure, const State &state)
  {
    std::vector<Numbered<StressPeak>> local;
    collectively(structure.communicator, [&] { local = own_stress_peaks(structure, state); });
    std::vector<PeakFinder> finders(structure.model.n_parts());
    double overall = 0;
    for (const auto &[part, peak] : concatenate(structure.communicator, local))
    {
      finders[part].add(peak);
      overall = std::max(overall, peak.von_mises);
    }

    std::vector<LargestStress> largest;
    for (unsigned int part = 0; part < finders.size(); ++part)
    {
      // In a part without stress, round-off would choose the place.
      StressPeak peak = finders[part].peak();
      if (peak.von_mises < 1e-9 * overall)
        peak = {peak.von_mises};
      if (part >= structure.model.members.size())
      {
        largest.push_back({peak.von_mises, 0, {}, peak.position});
        continue;
      }
      const MemberGeometry &geometry = structure.geometries[part];
      if (!geometry.section->has_outline())
      {
        largest.push_back({std::numeric_limits<double>::quiet_NaN()});
        continue;
      }
      const Matrix3 frame = geometry.axis.frame(peak.s);
      largest.push_back(
        {peak.von_mises, std::round(1e9 * peak.s / geometry.axis.length()) / 1e9,
         (geometry.end_section ? Taper::between(geometry.section, geometry.end_section)
                                   ->at(peak.s / geometry.axis.length())
                                   ->origin :
                                 geometry.section->origin) +
           peak.zeta,
         structure.model.origin_of(part) + geometry.axis.position(peak.s) +
           peak.zeta[0] * frame[0] + peak.zeta[1] * frame[1]});
    }
    return largest;
  }
} // namespace Tenon::internal
