#pragma once

#include <tenon/base/plane.h>
#include <tenon/model/load_set.h>

namespace Tenon::internal
{
  /// Return the model with the loads of one combination alone, times their factors. They keep the
  /// names of their cases. Throws an InputError if the combination names a case that has no load.
  Model model_under(const Model &model, const Combination &combination);

  /// Throw a ValueError about @p key, with a suggestion, unless @p name is one of the @p cases.
  void require_case(const std::string &key,
                    const std::string &name,
                    const std::vector<std::string> &cases);

  /// Return a joint that has nothing but this load.
  Joint as_joint(const JointLoad &load);

  /// Throw a ValueError if the load acts out of the plane.
  void check_in_plane(const JointLoad &load, Plane plane);

  /// Throw an InputError if one of Model::joint_loads has no joint, or leaves the model's plane.
  void check_joint_load(const JointLoad &load, const Model &model);
} // namespace Tenon::internal
