#include <tenon/base/parameter_set.h>
#include <tenon/joint/link.h>

namespace Tenon::internal
{
  /**
   * The variable-offset link of Choi et al. The section's frame is t_i = R T_i, and its rigid part
   * x_r = joint - s^i t_i + zeta^a t_a. The paper demands that x - x_r have no mean (phi) and no
   * moment (psi) over the section. These equations are the same, combined so that they stay well
   * scaled for any unit, origin and slenderness of the section:
   *
   *   x_c - x_r(centroid) = 0,   t_3 . d_2 = 0,   -t_3 . d_1 = 0,   t_2 . m_1 - t_1 . m_2 = 0.
   *
   * Here x_c + (zeta - centroid)^a d_a is the best linear fit to x, and m_a = I^ab d_b / I^cc with
   * the second moments I about the centroid.
   */
  class PartialClamp : public LinkConstraint
  {
  public:
    PartialClamp(const LinkGeometry &link, const std::array<bool, 3> &released)
      : joint(link.joint)
      , arm(link.arm)
      , frame(link.frame)
      , body_vectors(3)
    {
      const Matrix3 &moments = link.section.moments;
      const dealii::Tensor<1, 2> centroid(
        {moments[0][1] / moments[0][0], moments[0][2] / moments[0][0]});
      centroid_arm = arm + centroid[0] * frame[0] + centroid[1] * frame[1];
      for (unsigned int a = 0; a < 2; ++a)
        for (unsigned int b = 0; b < 2; ++b)
          inertia[a][b] = moments[1 + a][1 + b] - moments[0][0] * centroid[a] * centroid[b];

      const dealii::Tensor<2, 2> inverse_inertia = invert(inertia);
      inertia /= trace(inertia);
      for (const SectionWeights::Node &node : link.section.nodes)
      {
        const auto fit =
          inverse_inertia *
          (dealii::Tensor<1, 2>({node.weights[1], node.weights[2]}) - node.weights[0] * centroid);
        body_vectors[0].emplace_back(node.dofs, node.weights[0] / moments[0][0]);
        body_vectors[1].emplace_back(node.dofs, fit[0]);
        body_vectors[2].emplace_back(node.dofs, fit[1]);
      }

      for (unsigned int d = 0; d < 3; ++d)
        if (released[d])
          slides.push_back(d);
    }

    Layout
    layout() const override
    {
      return {6, {joint}, body_vectors, std::vector<bool>(slides.size(), true)};
    }

    Linearization
    linearize(const State &state) const override
    {
      Linearization result;
      result.values.resize(6);
      add_position(state, result);
      add_projection(state, 3, frame[2], 1, result);
      add_projection(state, 4, -frame[2], 0, result);
      for (unsigned int a = 0; a < 2; ++a)
        add_projection(state, 5, inertia[0][a] * frame[1] - inertia[1][a] * frame[0], a, result);
      return result;
    }

    /// The equations also hold for a section that is half a turn off, about any of its axes.
    bool
    is_spurious(const State &state) const override
    {
      const auto aligned = [&](const unsigned int a)
      { return state.joints[0].rotation(frame[a]) * (frame[a] + state.body_vectors[1 + a]) > 0; };
      return !(aligned(0) && aligned(1));
    }

    std::string
    equation_name(const unsigned int equation) const override
    {
      return equation < 3 ? "position" : "orientation";
    }

    Motion
    motion(const State &state) const override
    {
      const Vector3 slid = slide(state);
      return {state.joints[0].rotation.change_of(arm + slid) + slid, -(frame * (arm + slid))};
    }

  private:
    /// The first local coordinates.
    static constexpr unsigned int translation = 0;
    static constexpr unsigned int theta = 3;
    static constexpr unsigned int mean = 6;
    static constexpr unsigned int directors = 9;
    static constexpr unsigned int own = 15;

    /// The own unknowns are the changes of s. This is what they add to the arm, before it turns.
    Vector3
    slide(const State &state) const
    {
      Vector3 sum;
      for (unsigned int k = 0; k < slides.size(); ++k)
        sum -= state.own_unknowns[k] * frame[slides[k]];
      return sum;
    }

    /// Add the second derivative of v . exp(theta) t by theta.
    static void
    add_turning(const Vector3 &v, const Vector3 &t, Linearization &result)
    {
      const Matrix3 identity = dealii::unit_symmetric_tensor<3>();
      result.add_symmetric_pair(theta, theta,
                                Matrix3((outer_product(v, t) - (v * t) * identity) / 2));
    }

    void
    add_position(const State &state, Linearization &result) const
    {
      const Rotation &R = state.joints[0].rotation;
      const Vector3 slid = slide(state);
      const Vector3 gap = state.body_vectors[0] - state.joints[0].displacement -
                          R.change_of(centroid_arm + slid) - slid;
      const Vector3 lever = R(centroid_arm + slid);
      const Vector3 force({state.multipliers[0], state.multipliers[1], state.multipliers[2]});

      for (unsigned int d = 0; d < 3; ++d)
      {
        result.values[d] = gap[d];
        result.jacobian.push_back({d, mean + d, 1});
        result.jacobian.push_back({d, translation + d, -1});
        result.add_gradient(d, theta, cross_product_matrix(lever)[d]);
      }
      add_turning(-force, lever, result);

      for (unsigned int k = 0; k < slides.size(); ++k)
      {
        const Vector3 t = R(frame[slides[k]]);
        for (unsigned int d = 0; d < 3; ++d)
          result.jacobian.push_back({d, own + k, t[d]});
        result.add_symmetric_pair(own + k, theta, cross_product_3d(t, force));
      }
    }

    /// Add to an equation the change of (R T) . d_a since rest.
    void
    add_projection(const State &state,
                   const unsigned int equation,
                   const Vector3 &T,
                   const unsigned int a,
                   Linearization &result) const
    {
      const Vector3 t_change = state.joints[0].rotation.change_of(T);
      const Vector3 t = T + t_change;
      const Vector3 &d_change = state.body_vectors[1 + a];
      const Vector3 d = frame[a] + d_change;
      const double multiplier = state.multipliers[equation];

      result.values[equation] += t_change * frame[a] + t * d_change;
      result.add_gradient(equation, directors + 3 * a, t);
      result.add_gradient(equation, theta, cross_product_3d(t, d));
      result.add_symmetric_pair(theta, directors + 3 * a, cross_product_matrix(multiplier * t));
      add_turning(multiplier * d, t, result);
    }

    unsigned int joint;
    Vector3 arm;
    Vector3 centroid_arm;
    Matrix3 frame;
    dealii::Tensor<2, 2> inertia;
    std::vector<BodyVector> body_vectors;
    std::vector<unsigned int> slides;
  };

  class PartialClamping : public LinkType
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add_flags(
        "Release", released, {"u1", "u2", "u3"},
        "The directions of the section along which the member's end slides freely.");
    }

    std::unique_ptr<LinkConstraint>
    create(const LinkGeometry &geometry) const override
    {
      return std::make_unique<PartialClamp>(geometry, released);
    }

  private:
    std::array<bool, 3> released = {};
  };

  TENON_REGISTER_PLUGIN(LinkType,
                        PartialClamping,
                        "partial",
                        "Ties the mean position and orientation of the section to the joint, and "
                        "leaves the section free to warp and contract.");
} // namespace Tenon::internal
