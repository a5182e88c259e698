#pragma once

#include "output/member_extremes.h"

namespace Tenon::internal
{
  /// Continue an open JSON object with the fields of joints, links, ties, members and modes.
  /// The list of extremes is empty until the analysis has ended.
  void write_parts(const Model &model,
                   const Results &results,
                   std::span<const MemberExtremes> extremes,
                   std::ostream &out);
} // namespace Tenon::internal
