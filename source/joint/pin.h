#pragma once

#include "joint/chain.h"

namespace Tenon::internal
{
  /// The link of a bar. It ties only the position of the bar's end to the joint's arm.
  class Pin : public Chain
  {
  public:
    explicit Pin(const LinkGeometry &link)
      : Chain(link.arm, link.frame, {}, link.length_scale)
    {
      set_end({3, {link.joint}, {{{link.section.nodes.at(0).dofs, 1.}}}});
    }

  private:
    void
    linearize_end(const State &state, const Pose &pose, Linearization &result) const override
    {
      add_rigid_motion(state, pose, 0, 6, state.body_vectors[0], 1, {}, result);
    }
  };
} // namespace Tenon::internal
