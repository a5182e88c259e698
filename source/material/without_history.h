#pragma once

#include <tenon/material/material.h>

#include <string>

/// How Tenon's own sections and bodies, which keep no history, use a material.
namespace Tenon::internal
{
  /// Throws a ValueError for the key "Material" if the material has history variables. @p name is
  /// empty if the material has none.
  void require_no_history(const Material &material, const std::string &name);

  /// Material::evaluate() for a material that has passed require_no_history().
  inline Material::Response
  evaluate_without_history(const Material &material,
                           const dealii::SymmetricTensor<2, 3> &green_strain)
  {
    Assert(material.n_history_variables() == 0, dealii::ExcInternalError());
    Material::Output output;
    material.evaluate({green_strain}, output);
    return output.response;
  }
} // namespace Tenon::internal
