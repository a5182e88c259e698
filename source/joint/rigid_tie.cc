#include "joint/chain.h"

namespace Tenon::internal
{
  /// A chain from one joint that carries another at its far end.
  class RigidTie : public Chain
  {
  public:
    RigidTie(const TieGeometry &tie, const Releases &releases)
      : Chain(tie.arm, dealii::unit_symmetric_tensor<3>(), releases, tie.length_scale)
    {
      end_layout = {6, {tie.from, tie.to}};
    }

  private:
    void linearize_end(const State &state, const Pose &pose, Linearization &result) const override;
    bool is_end_flipped(const State &state, const Pose &pose) const override;
  };

  void
  RigidTie::linearize_end(const State &state, const Pose &pose, Linearization &result) const
  {
    const JointState &carried = state.joints[1];
    add_rigid_motion(state, pose, 0, 6, carried.displacement, 1, {}, result);

    // Equation k is t_j . b_i = 0 for a cyclic (k, i, j), with the end's frame t and the joint's b.
    Turns own_turns;
    own_turns.add_ball(9, dealii::unit_symmetric_tensor<3>());
    for (unsigned int k = 0; k < 3; ++k)
    {
      const Vector3 T = dealii::Point<3>::unit_vector((k + 2) % 3);
      const Vector3 B = dealii::Point<3>::unit_vector((k + 1) % 3);
      const Vector3 t = pose.of_end(T);
      const Vector3 b = carried.rotation(B);
      const double multiplier = state.multipliers[3 + k];
      result.values[3 + k] = pose.of_end.change_of(T) * B + t * carried.rotation.change_of(B);
      pose.end_turns.add_gradient(3 + k, b, t, result);
      own_turns.add_gradient(3 + k, t, b, result);
      pose.end_turns.add_hessian(multiplier * b, t, result);
      own_turns.add_hessian(multiplier * t, b, result);
      for (const Turns::Turn &turn : pose.end_turns.all)
        result.add_symmetric_pair(
          turn.column, 9,
          Vector3(multiplier * cross_product_3d(b, cross_product_3d(turn.direction, t))));
    }
  }

  bool
  RigidTie::is_end_flipped(const State &state, const Pose &pose) const
  {
    return (pose.of_end.inverse() * state.joints[1].rotation).vector_part.norm() > 0.1;
  }

  class RigidTieType : public TieType
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      releases.declare_parameters(parameters);
    }

    void
    initialize() override
    {
      releases.check();
    }

    std::unique_ptr<LinkConstraint>
    create(const TieGeometry &geometry) const override
    {
      return std::make_unique<RigidTie>(geometry, releases);
    }

  private:
    Releases releases;
  };

  TENON_REGISTER_PLUGIN(TieType,
                        RigidTieType,
                        "rigid",
                        "A rigid arm, with any releases at the second joint.");
} // namespace Tenon::internal
