#pragma once

#include <tenon/base/rotation.h>

#include <span>

namespace Tenon::internal
{
  /// Return the three numbers from @p first on as a vector.
  inline Vector3
  vector_at(const std::span<const double> values, const std::size_t first)
  {
    AssertIndexRange(first + 2, values.size());
    return Vector3({values[first], values[first + 1], values[first + 2]});
  }
} // namespace Tenon::internal
