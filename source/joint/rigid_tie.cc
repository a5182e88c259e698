#include "joint/chain.h"
#include "joint/chosen_equations.h"

#include <numeric>

namespace Tenon::internal
{
  /// A chain from one joint that carries a second joint at its far end. Three equations tie the
  /// position of that joint, and three its orientation.
  class RigidTie : public Chain
  {
  public:
    RigidTie(const TieGeometry &tie, const Releases &releases)
      : Chain(tie.arm, dealii::unit_symmetric_tensor<3>(), releases, tie.length_scale)
    {
      set_end({6, {tie.from, tie.to}});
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

    // The frame t of the chain's end and the frame b of the carried joint are both the global axes
    // at rest. They stay equal if t_j . b_i = 0 for each cyclic permutation (k, i, j), which is
    // equation 3 + k.
    Turns own_turns;
    own_turns.add_ball(9, dealii::unit_symmetric_tensor<3>());
    for (unsigned int k = 0; k < 3; ++k)
    {
      const Vector3 T = dealii::Point<3>::unit_vector((k + 2) % 3);
      const Vector3 B = dealii::Point<3>::unit_vector((k + 1) % 3);
      const Vector3 t = pose.of_end(T);
      const Vector3 b = pose.of_other(B);
      const double multiplier = state.multipliers[3 + k];
      result.values[3 + k] = pose.of_end.change_of(T) * B + t * pose.of_other.change_of(B);
      pose.end_turns.add_gradient(3 + k, b, t, result);
      own_turns.add_gradient(3 + k, t, b, result);
      if (!state.needs_hessian)
        continue;
      pose.end_turns.add_hessian(multiplier * b, t, result);
      own_turns.add_hessian(multiplier * t, b, result);

      // A turn w of the end and a turn theta of the carried joint have the mixed derivative (w x t)
      // . (theta x b).
      for (const Turns::Turn &turn : pose.end_turns.all)
        result.add_symmetric_pair(
          turn.column, 9,
          Vector3(multiplier * cross_product_3d(b, cross_product_3d(turn.direction, t))));
    }
  }

  bool
  RigidTie::is_end_flipped(const State &state, const Pose &pose) const
  {
    // The equations also hold for some frames that are far apart, such as by half a turn. The
    // vector part of the relative rotation has the length sin(angle / 2).
    constexpr double largest_sine = 0.1;
    return (pose.of_end.end.inverse() * state.joints[1].rotation).vector_part.norm() > largest_sine;
  }

  /// The plugin that creates a RigidTie.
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
      auto tie = std::make_unique<RigidTie>(
        geometry, releases.within(geometry.plane, dealii::unit_symmetric_tensor<3>()));
      if (!geometry.plane)
        return with_stops(std::move(tie));

      // The first six equations are those of ux to rz.
      std::vector<unsigned int> kept(tie->layout().n_equations);
      std::iota(kept.begin(), kept.end(), 0);
      std::erase_if(kept, [plane = *geometry.plane](const unsigned int i)
                    { return i < 6 && leaves(plane, i); });
      std::vector<Gapped::Gap> stops = tie->stops();
      return Gapped::around<LinkConstraint>(
        std::make_unique<ChosenEquations>(std::move(tie), std::move(kept)), std::move(stops));
    }

  private:
    Releases releases;
  };

  TENON_REGISTER_PLUGIN(TieType,
                        RigidTieType,
                        "rigid",
                        "A rigid arm, with any releases at the second joint.");
} // namespace Tenon::internal
