#include <tenon/body/body.h>

namespace Tenon
{
  double
  MaterialPoint::von_mises() const
  {
    // The Cauchy stress F S F^T / J has the invariants of S C / J.
    const Matrix3 identity = dealii::unit_symmetric_tensor<3>();
    const Matrix3 C = identity + (is_first_order ? 0. : 2.) * Matrix3(green_strain);
    Matrix3 deviator = Matrix3(stress) * C / std::sqrt(std::abs(determinant(C)));
    deviator -= trace(deviator) / 3 * identity;
    return std::sqrt(std::abs(1.5 * trace(deviator * deviator)));
  }

  void
  MaterialPoint::magnify(const double factor)
  {
    displacement *= factor;
    green_strain *= factor;
    stress *= factor;
    area_change *= factor;
    is_first_order = is_first_order || factor != 1;
  }
} // namespace Tenon
