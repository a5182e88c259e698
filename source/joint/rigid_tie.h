#pragma once

#include "joint/chain.h"

namespace Tenon::internal
{
  /// A chain from one joint that carries another at its far end.
  class RigidTie : public Chain
  {
  public:
    RigidTie(const Tie &tie, const Vector3 &arm, double length_scale);

  private:
    void linearize_end(const State &state, const Pose &pose, Linearization &result) const override;
    bool is_end_flipped(const State &state, const Pose &pose) const override;
  };
} // namespace Tenon::internal
