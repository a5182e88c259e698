#pragma once

#include <tenon/material/material.h>

namespace Tenon::internal
{
  /// The law with the tangent that another material has at rest.
  class LinearizedMaterial : public Material
  {
  public:
    explicit LinearizedMaterial(const Material &material)
      : tangent(material.respond({}).tangent)
    {
    }

    Response
    respond(const dealii::SymmetricTensor<2, 3> &green_strain) const override
    {
      return {tangent * green_strain, tangent};
    }

    bool
    is_linear() const override
    {
      return true;
    }

  private:
    dealii::SymmetricTensor<4, 3> tangent;
  };
} // namespace Tenon::internal
