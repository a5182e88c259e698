#include "base/collective.h"
#include "base/vector_at.h"
#include "joint/sliding_link.h"
#include "path/initial_velocities.h"
#include "system/vibration_problem.h"

#include <Epetra_Vector.h>

namespace Tenon::internal
{
  namespace
  {
    /// Springs pull the joints towards their velocities. These are their stiffnesses against the
    /// stiffest part, for the velocities that are given and for rigid bodies that are given none.
    constexpr double stiffness_of_given = 1e8;
    constexpr double stiffness_of_rest = 1e4;

    const std::optional<Vector3> &
    given_velocity(const Joint &joint, const std::size_t component)
    {
      return component < 3 ? joint.velocity : joint.angular_velocity;
    }

    /// Return the joints whose actuators move them along their members from the very start.
    std::vector<unsigned int>
    running_joints(const Structure &structure, const double interval)
    {
      std::vector<unsigned int> joints;
      for (const PlacedConstraint &placed : structure.constraints)
        if (const SlidingLink *link = SlidingLink::in(*placed.constraint);
            link != nullptr &&
            link->prescribed_travel({1, interval}) != link->prescribed_travel({1, 0}))
          joints.push_back(placed.joint);
      return concatenate(structure.communicator, joints);
    }

    /// A joint that is given a velocity slides along its member, and does not drag that along by
    /// friction, or by a stop that is held open only to prop up the equilibrium at the start.
    void
    let_thrown_joints_slip(State &state)
    {
      const Structure &structure = state.discretization();
      for (const PlacedConstraint &placed : structure.constraints)
        if (const SlidingLink *link = SlidingLink::in(*placed.constraint);
            link != nullptr && structure.model.joints[placed.joint].velocity)
        {
          Constraint::State own = state.of_constraint(placed);
          link->let_slip(own);
          if (const auto *gapped = dynamic_cast<const Gapped *>(placed.constraint.get()))
            for (unsigned int k = 0; k < gapped->gaps.size(); ++k)
              if (gapped->setting(own.variables, k).held_at > 0)
                gapped->set(own.variables, k, {true});
          std::ranges::copy(own.variables, &state.constraint_variables[placed.first_variable]);
        }
    }

    /// The largest diagonal entry of the tangent, in scaled unknowns.
    double
    stiffest_entry(const Structure &structure, const Assembler &system)
    {
      Epetra_Vector diagonal(system.K.trilinos_matrix().RowMap());
      system.K.trilinos_matrix().ExtractDiagonalCopy(diagonal);
      double largest = 0;
      for (int i = 0; i < diagonal.MyLength(); ++i)
        if (const double scale = structure.scales[system.layout.owned_places[i]];
            scale < unmeasured_scale)
          largest = std::max(largest, std::abs(diagonal[i]) * scale * scale);
      return dealii::Utilities::MPI::max(largest, structure.communicator);
    }
  } // namespace

  std::vector<double>
  initial_velocities(EquilibriumPath &path, const double time_step)
  {
    const Structure &structure = path.structure();
    const std::vector<Joint> &joints = structure.model.joints;
    State state = path.state();
    const double interval = 1e-4 * time_step;
    const std::vector<unsigned int> running = running_joints(structure, interval);
    const bool is_any_given = std::ranges::any_of(
      joints, [](const Joint &joint) { return joint.velocity || joint.angular_velocity; });
    if (!is_any_given && running.empty())
      return std::vector<double>(state.values.size());
    let_thrown_joints_slip(state);

    // Where strain does not decide, the least kinetic energy does.
    Newton &newton = path.newton();
    state.instant.acceleration_factor = 1e-2 * least_vibration_scale(structure);
    newton.system.assemble(state);
    const double stiffest = stiffest_entry(structure, newton.system);

    // The joints' unknowns are the first that a rank owns.
    std::vector<double> springs(6 * structure.owned_joints.size());
    for (std::size_t i = 0; i < springs.size(); ++i)
    {
      const Joint &joint = joints[structure.owned_joints[i / 6]];
      const bool is_heavy = i % 6 < 3 ? joint.mass > 0 : joint.inertia.norm() > 0;
      const bool rests =
        is_heavy && is_any_given && std::ranges::count(running, structure.owned_joints[i / 6]) == 0;
      springs[i] = (given_velocity(joint, i % 6) ? stiffness_of_given :
                    rests                        ? stiffness_of_rest :
                                                   0) *
                   stiffest / std::pow(structure.scales[i], 2);
    }
    newton.factorize_with_springs(state, springs);

    // Each pass pulls further by what is still missing, as an augmented Lagrangian method does.
    std::vector<double> forces(structure.scales.size());
    std::vector<double> velocities(state.values.size());
    for (unsigned int pass = 0; pass < 3; ++pass)
    {
      for (std::size_t i = 0; i < springs.size(); ++i)
        if (const std::optional<Vector3> &given =
              given_velocity(joints[structure.owned_joints[i / 6]], i % 6))
          forces[i] += springs[i] * ((*given)[i % 3] - velocities[structure.owned_places[i]]);
      velocities = newton.respond_in_time(state, forces, interval).values;
    }

    // What the constraints do not allow is taken away by the first step, as in an impact.
    for (std::size_t k = 0; k < structure.relevant_joints.size(); ++k)
    {
      const Joint &joint = joints[structure.relevant_joints[k]];
      const Vector3 velocity = joint.velocity.value_or(vector_at(velocities, 6 * k));
      const Vector3 turning = state.rotations[k].inverse()(
        joint.angular_velocity.value_or(vector_at(velocities, 6 * k + 3)));
      std::copy_n(velocity.begin_raw(), 3, &velocities[6 * k]);
      std::copy_n(turning.begin_raw(), 3, &velocities[6 * k + 3]);
    }
    return velocities;
  }

  std::vector<std::string>
  joints_held_back(const State &start, const State &state)
  {
    const Structure &structure = state.discretization();
    const double size = structure.largest_scaled(start.velocities);
    std::vector<unsigned int> found;
    for (std::size_t i = 0; i < 6 * structure.owned_joints.size(); ++i)
    {
      const unsigned int j = structure.owned_joints[i / 6];
      const unsigned int place = structure.owned_places[i];
      if (const std::optional<Vector3> &given = given_velocity(structure.model.joints[j], i % 6);
          given && given->norm() > 0 &&
          std::abs(state.velocities[place] - start.velocities[place]) >
            0.05 * size * structure.scales[i] &&
          (found.empty() || found.back() != j))
        found.push_back(j);
    }
    found = concatenate(structure.communicator, found);
    std::ranges::sort(found);
    std::vector<std::string> names;
    names.reserve(found.size());
    for (const unsigned int j : found)
      names.push_back('"' + structure.model.joints[j].name + '"');
    return names;
  }
} // namespace Tenon::internal
