#pragma once

#include <tenon/material/material.h>

namespace Tenon::internal
{
  /// The part of a Green strain that causes stress, after a rise in temperature.
  inline dealii::SymmetricTensor<2, 3>
  without_thermal_strain(dealii::SymmetricTensor<2, 3> green_strain,
                         const Material &material,
                         const double rise)
  {
    for (unsigned int d = 0; d < 3; ++d)
      green_strain[d][d] -= material.thermal_expansion * rise;
    return green_strain;
  }
} // namespace Tenon::internal
