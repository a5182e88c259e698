#pragma once

#include <tenon/base/parameter_set.h>
#include <tenon/body/member_load.h>

namespace Tenon::internal
{
  /// Declare the keys of one load on a member. Once they are read, the load is added to @p loads.
  void declare_member_load(ParameterSet &keys, std::vector<MemberLoad> &loads);
} // namespace Tenon::internal
