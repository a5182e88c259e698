#pragma once

#include "input/saf/frame.h"

namespace Tenon::internal::saf
{
  /// Read StructuralPointSupport. A support on a member gets a node there.
  void read_point_supports(Frame &frame);

  /// Read StructuralCurveConnection.
  void read_line_supports(Frame &frame);
} // namespace Tenon::internal::saf
