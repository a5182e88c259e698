#pragma once

#include <tenon/analysis/model.h>
#include <tenon/base/log.h>

namespace Tenon::internal
{
  /// Warn of what may make the answer inaccurate, as far as that shows before solving.
  void advise_on(const Model &model, const std::vector<MemberGeometry> &geometries, Log &log);
} // namespace Tenon::internal
