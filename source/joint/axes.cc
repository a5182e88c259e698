#include <tenon/base/exceptions.h>

#include "joint/axes.h"

namespace Tenon::internal
{
  void
  check_axes(const std::string &key, const std::vector<Vector3> &axes)
  {
    constexpr double smallest_sine = 1e-6;
    if (!axes.empty() && (axes.size() != 2 || cross_product_3d(axes[0], axes[1]).norm() <=
                                                smallest_sine * axes[0].norm() * axes[1].norm()))
      throw ValueError(key,
                       "expected two vectors that are not parallel, separated by a semicolon.");
  }

  Matrix3
  frame_of_axes(const std::vector<Vector3> &axes, const Matrix3 &otherwise)
  {
    if (axes.empty())
      return otherwise;
    AssertDimension(axes.size(), 2);
    Matrix3 rows;
    rows[0] = axes[0] / axes[0].norm();
    rows[2] = cross_product_3d(rows[0], axes[1]);
    rows[2] /= rows[2].norm();
    rows[1] = cross_product_3d(rows[2], rows[0]);
    return rows;
  }
} // namespace Tenon::internal
