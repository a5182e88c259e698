#pragma once

#include <tenon/model/model.h>

#include "input/catalog.h"

#include <set>

namespace Tenon::internal
{
  /// Declare the keys of one solid. Once they are read, the solid is added to the model, and the
  /// names of its materials to @p used_materials.
  void declare_solid(const std::string &name,
                     ParameterSet &keys,
                     const Catalog<Filling> &materials,
                     const Catalog<unsigned int> &joints,
                     Model &model,
                     std::set<std::string> &used_materials);
} // namespace Tenon::internal
