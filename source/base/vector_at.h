#pragma once

#include <tenon/base/rotation.h>

#include <span>

namespace Tenon::internal
{
  /// Three consecutive numbers.
  inline Vector3
  vector_at(const std::span<const double> values, const std::size_t first)
  {
    return Vector3({values[first], values[first + 1], values[first + 2]});
  }
} // namespace Tenon::internal
