#include "base/vector_at.h"
#include "joint/coordinate.h"
#include "joint/support.h"

namespace Tenon::internal
{
  Support::Support(const Joint &joint, const unsigned int index)
    : index(index)
    , displacement(joint.displacement)
    , rotation(joint.rotation)
    , stiffness(joint.stiffness)
  {
    for (unsigned int component = 0; component < joint.fixed.size(); ++component)
      if (joint.fixed[component])
        components.push_back(component);
  }

  Constraint::Layout
  Support::layout() const
  {
    Layout result{static_cast<unsigned int>(components.size()), {index}};
    for (unsigned int i = 0; i < 6; ++i)
    {
      if (stiffness[i])
      {
        result.resisted_coordinates.push_back(i);
        result.n_variables = 3;
      }
      if (const Schedule &schedule = (i < 3 ? displacement : rotation).components[i % 3];
          !schedule.is_zero())
        result.schedules.push_back(schedule);
    }
    return result;
  }

  Vector3
  Support::rotation_vector(const State &state)
  {
    return state.joints[0].rotation.rotation_vector(vector_at(state.variables, 0));
  }

  void
  Support::accept(State &state) const
  {
    const Vector3 phi = rotation_vector(state);
    state.variables.assign(phi.begin_raw(), phi.end_raw());
  }

  Constraint::Linearization
  Support::linearize(const State &state) const
  {
    const JointState &joint = state.joints[0];
    const Rotation prescribed(rotation(state.instant()));
    const Rotation excess = prescribed.inverse() * joint.rotation;

    Linearization result;
    for (unsigned int row = 0; row < components.size(); ++row)
    {
      const unsigned int d = components[row] % 3;
      if (components[row] < 3)
      {
        result.values.push_back(joint.displacement[d] -
                                displacement.components[d](state.instant()));
        result.jacobian.push_back({row, d, 1});
        continue;
      }

      // The equation is c = 2 v_d for the quaternion (s, v) of P^-1 R, which is the angle about the
      // axis e_d while that is small. To second order, exp(theta) has the quaternion (1 - theta^2 /
      // 8, theta / 2). Hence c has the gradient P (s e_d + v x e_d) and the Hessian -c I / 4.
      Vector3 axis;
      axis[d] = 1;
      const double value = result.values.emplace_back(2 * excess.vector_part[d]);
      result.add_gradient(
        row, 3, prescribed(excess.scalar_part * axis + cross_product_3d(excess.vector_part, axis)));
      for (unsigned int i = 3; i < 6; ++i)
        result.hessian.push_back({i, i, -state.multipliers[row] * value / 4});
    }
    for (unsigned int i = 0; i < 6; ++i)
      if (const auto &spring = stiffness[i])
        (i < 3 ? Coordinate::plain(i, joint.displacement[i]) :
                 Coordinate::of_rotation_vector(3, rotation_vector(state), i - 3))
          .add_spring(*spring, result);
    return result;
  }

  double
  Support::largest_load_step() const
  {
    const auto &[x, y, z] = rotation.components;
    return load_step_for_turning(std::hypot(x.largest_rate(), y.largest_rate(), z.largest_rate()));
  }

  std::string
  Support::equation_name(const unsigned int equation) const
  {
    return {"ur"[components[equation] / 3], "xyz"[components[equation] % 3]};
  }
} // namespace Tenon::internal
