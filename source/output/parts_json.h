#pragma once

#include <tenon/analysis/model.h>
#include <tenon/analysis/results.h>

namespace Tenon::internal
{
  /// Continue an open JSON object with the fields of joints, links, ties, members and modes.
  void append_parts(const Model &model, const Results &results, std::string &text);
} // namespace Tenon::internal
