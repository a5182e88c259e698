#pragma once

#include <tenon/base/parameter_set.h>
#include <tenon/body/member_load.h>
#include <tenon/joint/joint.h>

namespace Tenon::internal
{
  /// Declare the keys of one load on a member. Once they are read, the load is added to @p loads.
  void declare_member_load(ParameterSet &keys, std::vector<MemberLoad> &loads);

  /// Declare the keys of one load on a joint, which are read into @p load.
  void declare_joint_load(ParameterSet &keys, JointLoad &load);

  /// Declare a key that names a load case.
  void declare_case(ParameterSet &keys,
                    const std::string &key,
                    std::string &name,
                    const std::string &help);

  /// Declare the key Case of a load.
  void declare_case(ParameterSet &keys, std::string &name);

  /// Return the name of a load case as it is stored. Throws an InputError if no combination could
  /// list it.
  std::string case_named(const std::string &text);
} // namespace Tenon::internal
