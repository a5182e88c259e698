#pragma once

#include <tenon/analysis/model.h>

#include "input/catalog.h"

#include <set>

namespace Tenon::internal
{
  /// The keys of one solid. Once they are read, it is added to the model.
  void declare_solid(const std::string &name,
                     ParameterSet &keys,
                     const Catalog<Filling> &materials,
                     const Catalog<unsigned int> &joints,
                     Model &model,
                     std::set<std::string> &used_materials);
} // namespace Tenon::internal
