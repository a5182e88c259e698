#pragma once

#include <tenon/measure/results.h>

#include "base/archive.h"

namespace Tenon::internal
{
  /// The few numbers that sum up an analysis with inertia. A static one has none of them.
  struct InertialFigures
  {
    static InertialFigures of(const Results &results);

    void keep(const std::string &prefix, Archive &archive);

    std::vector<double> frequencies;
    std::optional<Dynamics> dynamics;
    std::optional<BaseReactions> base_reactions;
  };
} // namespace Tenon::internal
