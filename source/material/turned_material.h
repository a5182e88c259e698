#pragma once

#include <tenon/base/rotation.h>
#include <tenon/material/material.h>

namespace Tenon::internal
{
  /// The response of a material without history whose own axes are the rows of @p axes.
  Material::Response respond_turned(const Material &material,
                                    const Matrix3 &axes,
                                    const dealii::SymmetricTensor<2, 3> &green_strain);

  /// A material that behaves like @p material with its axes along the rows of @p axes. It copies
  /// the density. The tangent of a linear material is turned once and for all.
  std::shared_ptr<const Material> turned(std::shared_ptr<const Material> material,
                                         const Matrix3 &axes);
} // namespace Tenon::internal
