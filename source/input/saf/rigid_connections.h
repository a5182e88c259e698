#pragma once

#include "input/saf/frame.h"

namespace Tenon::internal::saf
{
  /// Read RelConnectsRigidLink. Each row becomes a tie, or two if it has hinges at both ends.
  void read_rigid_links(Frame &frame);

  /// Read RelConnectsRigidCross. Each row joins two members where they cross.
  void read_rigid_crosses(Frame &frame);
} // namespace Tenon::internal::saf
