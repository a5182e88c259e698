#pragma once

#include <tenon/model/model.h>

namespace Tenon::internal
{
  /// Estimate the bytes that a model's joints, ties and section laws need during a solve, summed
  /// over all ranks.
  double memory_beside_bodies(const Model &model, unsigned int n_ranks);
} // namespace Tenon::internal
