#pragma once

#include "input/saf/frame.h"

namespace Tenon::internal::saf
{
  /// Read RelConnectsStructuralMember.
  void read_hinges(Frame &frame);

  /**
   * A node to which all members are hinged can spin. Frame programs pass over that, and Tenon would
   * refuse it as a mechanism. So let such a node turn with one of its members. No moment arises
   * from that, since nothing else could balance it. The loads must be known.
   */
  void hold_spinning_nodes(Frame &frame);
} // namespace Tenon::internal::saf
