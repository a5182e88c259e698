#include <tenon/material/material.h>

namespace Tenon
{
  double
  Material::axial_modulus() const
  {
    return 1 / invert(respond({}).tangent)[2][2][2][2];
  }

  double
  Material::transverse_shear_modulus() const
  {
    const dealii::SymmetricTensor<4, 3> tangent = respond({}).tangent;
    return (tangent[0][2][0][2] + tangent[1][2][1][2]) / 2;
  }
} // namespace Tenon
