#pragma once

#include <tenon/base/parameter_set.h>

namespace Tenon::internal
{
  /// Return the names of a joint's components: ux, uy, uz, rx, ry and rz.
  const std::vector<std::string> &joint_components();

  /// Declare the key "One way", which gives signs to some components, as in "+uz, -rx".
  void add_one_way(ParameterSet &keys, std::array<int, 6> &signs, const std::string &help);
} // namespace Tenon::internal
