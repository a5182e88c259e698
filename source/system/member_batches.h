#pragma once

#include "system/batch_kernel.h"

namespace Tenon::internal
{
  /**
   * Sorts the members that a BatchKernel can take into batches. Those are Tenon's own beams of one
   * cell and one linear law, with two links that release nothing.
   */
  class MemberBatches
  {
  public:
    /// Without a kernel, no member is batched.
    MemberBatches(const Structure &structure,
                  const std::vector<MemberParts> &all,
                  const BatchKernel *kernel);

    /// The batched members in the order of the batches, and then all others.
    std::vector<const MemberParts *> order;
    std::vector<BatchedMember> members;
    std::vector<MemberBatch> batches;

  private:
    std::deque<MemberKind> kinds;
  };
} // namespace Tenon::internal
