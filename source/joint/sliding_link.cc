#include <tenon/base/parameter_set.h>

#include "joint/sliding_link.h"

namespace Tenon::internal
{
  SlidingLink::SlidingLink(const LinkGeometry &link, const std::array<bool, 3> &released)
    : frame(link.frame)
    , joint(link.joint)
    , arm(link.arm)
  {
    for (unsigned int d = 0; d < 3; ++d)
      if (released[d])
        slides.push_back(d);
  }

  Constraint::Layout
  SlidingLink::layout_with(const unsigned int n_equations) const
  {
    return {n_equations, {joint}, body_vectors, std::vector<bool>(slides.size(), true)};
  }

  Vector3
  SlidingLink::slide(const State &state) const
  {
    Vector3 sum;
    for (unsigned int k = 0; k < slides.size(); ++k)
      sum -= state.own_unknowns[k] * frame[slides[k]];
    return sum;
  }

  LinkConstraint::Motion
  SlidingLink::motion(const State &state) const
  {
    const Vector3 slid = slide(state);
    return {state.joints[0].rotation.change_of(arm + slid) + slid, -(frame * (arm + slid))};
  }

  void
  SlidingLink::add_turning(const Vector3 &v, const Vector3 &t, Linearization &result)
  {
    const Matrix3 identity = dealii::unit_symmetric_tensor<3>();
    result.add_symmetric_pair(theta, theta,
                              Matrix3((outer_product(v, t) - (v * t) * identity) / 2));
  }

  void
  SlidingLink::add_rigid_motion(const State &state,
                                const unsigned int first_equation,
                                const unsigned int body_vector,
                                const Vector3 &coefficients,
                                Linearization &result) const
  {
    const Rotation &R = state.joints[0].rotation;
    const double share = coefficients[0];
    const Vector3 slid = slide(state);
    const Vector3 unturned =
      share * (arm + slid) + coefficients[1] * frame[0] + coefficients[2] * frame[1];
    const Vector3 gap = state.body_vectors[body_vector] -
                        share * (state.joints[0].displacement + slid) - R.change_of(unturned);
    const Vector3 lever = R(unturned);

    Vector3 force;
    for (unsigned int d = 0; d < 3; ++d)
    {
      const unsigned int equation = first_equation + d;
      force[d] = state.multipliers[equation];
      result.values[equation] = gap[d];
      result.jacobian.push_back({equation, body + 3 * body_vector + d, 1});
      result.jacobian.push_back({equation, translation + d, -share});
      result.add_gradient(equation, theta, cross_product_matrix(lever)[d]);
    }
    add_turning(-force, lever, result);

    for (unsigned int k = 0; k < slides.size(); ++k)
    {
      const unsigned int own = body + 3 * body_vectors.size() + k;
      const Vector3 t = share * R(frame[slides[k]]);
      for (unsigned int d = 0; d < 3; ++d)
        result.jacobian.push_back({first_equation + d, own, t[d]});
      result.add_symmetric_pair(own, theta, cross_product_3d(t, force));
    }
  }

  bool
  SlidingLinkType::has_releases() const
  {
    return std::ranges::count(released, true) > 0;
  }

  void
  SlidingLinkType::declare_parameters(ParameterSet &parameters)
  {
    parameters.add_flags(
      "Release", released, {"u1", "u2", "u3"},
      "The directions of the section along which the member's end slides freely.");
  }
} // namespace Tenon::internal
