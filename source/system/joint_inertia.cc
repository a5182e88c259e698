#include "base/vector_at.h"
#include "structure/masses.h"
#include "structure/time_step.h"
#include "system/joint_inertia.h"

#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// The mean moment over a step is the change of the angular momentum R J w. So the gyroscopic
    /// terms need no formula of their own, and the moment's work is the change of the kinetic
    /// energy.
    Vector3
    moment_over_step(const Joint &joint, const State &state, const std::size_t place)
    {
      const TimeStep &step = *state.step;
      const Rotation &start = step.start.rotations[place];
      const Rotation &end = state.rotations[place];
      return (end(joint.inertia * step.end_turning(state, place)) -
              start(joint.inertia * vector_at(step.start.velocities, 6 * place + 3)) +
              step.mass_damping *
                start.halfway_to(end)(joint.inertia * (start.inverse() * end).cayley_vector())) /
             step.weights.length;
    }
  } // namespace

  void
  add_joint_inertia(const State &state, DistributedSink &sink)
  {
    const Structure &structure = state.discretization();
    const Model &model = structure.model;
    const double load_factor = state.instant.load_factor;
    const Matrix3 identity = dealii::unit_symmetric_tensor<3>();
    const Matrix3 centripetal = centripetal_matrix(model, load_factor);
    const Matrix3 spin = cross_product_matrix(model.spin);

    std::vector<DofIndex> dofs(6);
    dealii::FullMatrix<double> tangent(6);
    for (const unsigned int j : structure.masses().heavy_joints)
    {
      const Joint &joint = model.joints[j];
      const unsigned int first = structure.first_local_dof(j);
      const JointState now = state.of_joint(j);
      const Matrix3 J = turned_inertia(
        joint, state.step ? now.rotation.halfway_to(state.step->start.rotations[first / 6]) :
                            now.rotation);

      // A steady spin s has the potential -s . J s / 2, whose derivatives by the joint's turn these
      // are.
      const Vector3 momentum = load_factor * J * model.spin;
      Vector3 force =
        joint.mass * centripetal * (joint.position + joint.imperfection + now.displacement);
      Vector3 moment = cross_product_3d(model.spin, momentum);
      const Matrix3 of_force =
        joint.mass * (centripetal + state.instant.acceleration_factor * identity);
      const Matrix3 of_moment = state.instant.acceleration_factor * J +
                                load_factor * spin * J * spin + (momentum * model.spin) * identity -
                                Matrix3(symmetrize(outer_product(momentum, model.spin)));
      if (!state.accelerations.empty())
      {
        force += joint.mass * vector_at(state.accelerations, first);
        moment += state.step ? moment_over_step(joint, state, first / 6) :
                               J * vector_at(state.accelerations, first + 3);
      }

      std::iota(dofs.begin(), dofs.end(), 6 * j);
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int e = 0; e < 3; ++e)
        {
          tangent(d, e) = of_force[d][e];
          tangent(3 + d, 3 + e) = of_moment[d][e];
        }
      sink.add_block(
        dofs, std::array{-force[0], -force[1], -force[2], -moment[0], -moment[1], -moment[2]},
        tangent);
    }
  }
} // namespace Tenon::internal
