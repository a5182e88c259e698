#pragma once

#include <tenon/base/rotation.h>
#include <tenon/material/material.h>

namespace Tenon::internal
{
  /// The response of a material whose own axes are the rows of @p axes.
  Material::Response respond_turned(const Material &material,
                                    const Matrix3 &axes,
                                    const dealii::SymmetricTensor<2, 3> &green_strain);

  /// The same as a material of its own.
  std::shared_ptr<const Material> turned(std::shared_ptr<const Material> material,
                                         const Matrix3 &axes);
} // namespace Tenon::internal
