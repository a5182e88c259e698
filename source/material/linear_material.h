#pragma once

#include <tenon/material/material.h>

namespace Tenon::internal
{
  /// A constant tangent between Green strain and stress, for a kind of Material.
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

  /// The law with the tangent that another material has at rest.
  class LinearizedMaterial : public LinearMaterial<Material>
  {
  public:
    explicit LinearizedMaterial(const Material &material)
    {
      tangent = material.respond({}).tangent;
    }
  };
} // namespace Tenon::internal
