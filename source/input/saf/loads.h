#pragma once

#include "input/saf/frame.h"
#include "input/saf/load_cases.h"

namespace Tenon::internal::saf
{
  /// Read the forces, moments and temperatures on nodes and members. These must be divided already.
  void read_loads(Frame &frame, const LoadCases &cases);

  /// Read StructuralPointSupportDef. The cases must be planned already.
  void read_support_motions(Frame &frame, const LoadCases &cases);
} // namespace Tenon::internal::saf
