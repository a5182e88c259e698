#include "joint/support.h"

#include <numbers>

namespace Tenon::internal
{
  Support::Support(const Joint &joint, const unsigned int index)
    : index(index)
    , displacement(joint.displacement)
    , rotation(joint.rotation)
  {
    for (unsigned int component = 0; component < joint.fixed.size(); ++component)
      if (joint.fixed[component])
        components.push_back(component);
  }

  Constraint::Layout
  Support::layout() const
  {
    return {static_cast<unsigned int>(components.size()), {index}, {}, {}};
  }

  Constraint::Linearization
  Support::linearize(const State &state) const
  {
    const JointState &joint = state.joints[0];
    const Rotation prescribed(state.load_factor * rotation);
    const Rotation excess = prescribed.inverse() * joint.rotation;

    Linearization result;
    for (unsigned int row = 0; row < components.size(); ++row)
    {
      const unsigned int d = components[row] % 3;
      if (components[row] < 3)
      {
        result.values.push_back(joint.displacement[d] - state.load_factor * displacement[d]);
        result.jacobian.push_back({row, d, 1});
        continue;
      }

      // exp(theta) has the quaternion (1 - theta^2 / 8, theta / 2) to second order.
      Vector3 axis;
      axis[d] = 1;
      const double value = result.values.emplace_back(2 * excess.vector_part[d]);
      result.add_gradient(
        row, 3, prescribed(excess.scalar_part * axis + cross_product_3d(excess.vector_part, axis)));
      for (unsigned int i = 3; i < 6; ++i)
        result.hessian.push_back({i, i, -state.multipliers[row] * value / 4});
    }
    return result;
  }

  double
  Support::largest_load_step() const
  {
    // The equations cannot tell whole turns apart.
    return rotation.norm() > 0 ? std::numbers::pi / 3 / rotation.norm() :
                                 Constraint::largest_load_step();
  }

  std::string
  Support::equation_name(const unsigned int equation) const
  {
    return {"ur"[components[equation] / 3], "xyz"[components[equation] % 3]};
  }
} // namespace Tenon::internal
