#pragma once

#include "system/restraints.h"

namespace Tenon::internal
{
  /**
   * Return whether the restraints hold every part of the structure at rest. The call is collective.
   *
   * Each rank merges its rigidly joined parts into pieces, and the ranks then merge the pieces that
   * share a joint. A member with releases at both ends becomes one restraint between its joints.
   * Only the restraints between different pieces go to the first rank, so a rigidly jointed frame
   * sends little more than its supports.
   */
  bool is_held(const Structure &structure, const Holding &holding = {});
} // namespace Tenon::internal
