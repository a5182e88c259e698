#pragma once

#include <tenon/material/material.h>

#include "material/voigt.h"

namespace Tenon::internal
{
  /**
   * This share of the elastic stiffness stays in parallel with any material that has history. A
   * structure on its plateau then still has one solution. At a hundred yield strains, it adds 0.1 %
   * to the stress.
   */
  constexpr double lasting_stiffness = 1e-5;

  inline bool
  has_history(const Material &material)
  {
    return material.n_history_variables() > 0;
  }

  /// Material::evaluate() for a material that has no history.
  inline Material::Response
  evaluate_without_history(const Material &material,
                           const dealii::SymmetricTensor<2, 3> &green_strain)
  {
    Assert(!has_history(material), dealii::ExcInternalError());
    Material::Output output;
    material.evaluate({green_strain}, output);
    return output.response;
  }

  inline double
  von_mises_of(const dealii::SymmetricTensor<2, 3> &stress)
  {
    return std::sqrt(1.5) * deviator(stress).norm();
  }

  /// Scale a stress down until its von Mises value is at most this strength.
  inline void
  limit_stress(const double strength, dealii::SymmetricTensor<2, 3> &stress)
  {
    stress *= strength / std::max(strength, von_mises_of(stress));
  }
} // namespace Tenon::internal
