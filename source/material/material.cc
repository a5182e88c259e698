#include <tenon/material/material.h>

#include "material/voigt.h"

namespace Tenon
{
  double
  Material::axial_modulus() const
  {
    // deal.II's invert() would abort a debug build on moduli that are very unlike.
    const dealii::SymmetricTensor<4, 3> tangent = respond({}).tangent;
    const internal::Voigt::Matrix stiffness = internal::Voigt::tangent_matrix(tangent);
    return 1 / stiffness.partialPivLu().solve(internal::Voigt::Vector::Unit(2))[2];
  }

  double
  Material::transverse_shear_modulus() const
  {
    const dealii::SymmetricTensor<4, 3> tangent = respond({}).tangent;
    return (tangent[0][2][0][2] + tangent[1][2][1][2]) / 2;
  }

  void
  Yielding::add(const Yielding &other)
  {
    dissipated += other.dissipated;
    spread_strain = std::max(spread_strain, other.spread_strain);

    // Round-off is not to choose between places that are alike.
    if (other.plastic_strain > (1 + 1e-6) * plastic_strain)
      std::tie(can_harden, s) = std::tie(other.can_harden, other.s);
    plastic_strain = std::max(plastic_strain, other.plastic_strain);
  }
} // namespace Tenon
