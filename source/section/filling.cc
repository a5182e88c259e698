#include <tenon/base/exceptions.h>
#include <tenon/section/filling.h>

namespace Tenon
{
  Matrix3
  Fibres::axes() const
  {
    if (winding_angle && (direction || ply_normal))
      throw ValueError("Fibre angle",
                       "set either this key, or \"Fibre direction\" and \"Ply normal\".");
    const double angle = winding_angle.value_or(0);
    const Vector3 fibre = direction.value_or(Vector3({std::sin(angle), 0., std::cos(angle)}));
    if (fibre.norm() == 0)
      throw ValueError("Fibre direction", "the vector is zero.");

    const auto is_along_fibre = [&](const Vector3 &v)
    { return cross_product_3d(v, fibre).norm() <= 1e-6 * v.norm() * fibre.norm(); };
    const Vector3 height({0., 1., 0.});
    const Vector3 normal =
      ply_normal.value_or(is_along_fibre(height) ? Vector3({1., 0., 0.}) : height);
    if (is_along_fibre(normal))
      throw ValueError("Ply normal",
                       "the vector is zero or along the fibres. It must point across them.");

    Matrix3 rows;
    rows[0] = fibre / fibre.norm();
    rows[1] = cross_product_3d(normal, fibre);
    rows[1] /= rows[1].norm();
    rows[2] = cross_product_3d(rows[0], rows[1]);
    return rows;
  }
} // namespace Tenon
