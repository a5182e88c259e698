#pragma once

#include "output/overview.h"

namespace Tenon::internal
{
  /// Continue an open JSON object with the fields of joints, links, ties, members and modes.
  /// There is an overview once the analysis has ended.
  void write_parts(const Model &model,
                   const Results &results,
                   const std::optional<Overview> &overview,
                   std::ostream &out);
} // namespace Tenon::internal
