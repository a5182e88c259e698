#include <tenon/base/exceptions.h>
#include <tenon/material/material.h>

#include "material/without_history.h"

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

  void
  internal::require_no_history(const Material &material, const std::string &name)
  {
    if (material.n_history_variables() > 0)
      throw ValueError(
        "Material", "the material " + (name.empty() ? "" : '"' + name + "\" ") +
                      "has history variables, which Tenon's own sections and solids do not keep. "
                      "Choose a material whose stress depends on the present strain alone.");
  }
} // namespace Tenon
