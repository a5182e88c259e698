#pragma once

#include <tenon/model/model.h>

namespace Tenon::internal
{
  /// The assignment of members and joints to ranks. The links of a member lie on its rank.
  struct Partition
  {
    /// Balance the members' costs while cutting few links. All ranks get the same answer.
    Partition(const Model &model, const std::vector<double> &member_costs, unsigned int n_ranks);

    std::vector<unsigned int> member_owners;
    std::vector<unsigned int> joint_owners;
  };
} // namespace Tenon::internal
