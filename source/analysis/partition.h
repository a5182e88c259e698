#pragma once

#include <tenon/analysis/model.h>

namespace Tenon::internal
{
  /// The rank that owns each part. A member's links go with it.
  struct Partition
  {
    /// Balance the members' costs while cutting few links. All ranks get the same answer.
    Partition(const Model &model, const std::vector<double> &member_costs, unsigned int n_ranks);

    std::vector<unsigned int> member_owners;
    std::vector<unsigned int> joint_owners;
  };
} // namespace Tenon::internal
