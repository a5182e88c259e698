#include <tenon/base/exceptions.h>
#include <tenon/material/isotropic_material.h>

#include "material/voigt.h"

namespace Tenon::internal
{
  class NeoHooke : public IsotropicMaterial
  {
  public:
    Response
    respond(const dealii::SymmetricTensor<2, 3> &E) const override
    {
      // J^2 - 1 and I - C^-1 are formed from E, so that tiny strains keep their digits.
      const dealii::SymmetricTensor<2, 3> C = dealii::unit_symmetric_tensor<3>() + 2. * E;
      const double growth = 2 * trace(E) + 4 * second_invariant(E) + 8 * determinant(E);
      if (!(growth > -1 && C[0][0] > 0 && C[0][0] * C[1][1] > C[0][1] * C[0][1]))
        throw StepFailure("the material is crushed to nothing");
      const double log_J = std::log1p(growth) / 2;
      const dealii::SymmetricTensor<2, 3> C_inverse = invert(C);
      const dealii::Tensor<2, 3> B = C_inverse;

      Response response;
      response.stress =
        2 * mu * symmetrize(B * dealii::Tensor<2, 3>(E)) + lambda * log_J * C_inverse;
      double *entry = response.tangent.begin_raw();
      for (const auto &[i, j] : Voigt::indices)
        for (const auto &[k, l] : Voigt::indices)
          *entry++ = lambda * B[i][j] * B[k][l] +
                     (mu - lambda * log_J) * (B[i][k] * B[j][l] + B[i][l] * B[j][k]);
      return response;
    }
  };

  TENON_REGISTER_PLUGIN(
    Material,
    NeoHooke,
    "neo-Hooke",
    "Compressible, with the energy mu/2 (tr C - 3) - mu ln J + lambda/2 (ln J)^2. A beam of it "
    "solves a section problem at every Gauss point, so it pays for a fine section mesh.");
} // namespace Tenon::internal
