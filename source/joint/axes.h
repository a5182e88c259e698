#pragma once

#include <tenon/base/rotation.h>

#include <deal.II/base/symmetric_tensor.h>

#include <string>
#include <vector>

namespace Tenon::internal
{
  /// Throw a ValueError for @p key unless there are no axes, or two that are not parallel.
  void check_axes(const std::string &key, const std::vector<Vector3> &axes);

  /// The orthonormal rows that two such axes stand for. Without any, that is @p otherwise.
  Matrix3 frame_of_axes(const std::vector<Vector3> &axes,
                        const Matrix3 &otherwise = dealii::unit_symmetric_tensor<3>());
} // namespace Tenon::internal
