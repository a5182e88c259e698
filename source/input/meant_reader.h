#pragma once

#include <tenon/base/parameter_set.h>
#include <tenon/model/model.h>

namespace Tenon::internal
{
  /// Declare the key "Meant", which fills Model::meant.
  void declare_meant(ParameterSet &parameters, Model &model);
} // namespace Tenon::internal
