#pragma once

#include <tenon/material/material.h>

namespace Tenon::internal
{
  /// Gives a Material the law S = C : E, with a constant tangent C that the derived class sets.
  template <typename Base>
  class LinearMaterial : public Base
  {
  public:
    Material::Response
    respond(const dealii::SymmetricTensor<2, 3> &green_strain) const override
    {
      return {tangent * green_strain, tangent};
    }

    bool
    is_linear() const override
    {
      return true;
    }

  protected:
    dealii::SymmetricTensor<4, 3> tangent;
  };

  /// Hooke's law with the tangent that another material has at rest, and with its density
  /// and thermal expansion.
  class LinearizedMaterial : public LinearMaterial<Material>
  {
  public:
    explicit LinearizedMaterial(const Material &material)
    {
      tangent = material.respond({}).tangent;
      density = material.density;
      thermal_expansion = material.thermal_expansion;
    }
  };
} // namespace Tenon::internal
