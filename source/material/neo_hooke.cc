#include <tenon/base/exceptions.h>
#include <tenon/material/isotropic_material.h>

#include "material/voigt.h"

namespace Tenon::internal
{
  /**
   * The compressible neo-Hooke material, with C = I + 2 E, J^2 = det C and B = C^-1:
   *
   *   W = mu / 2 (tr C - 3) - mu ln J + lambda / 2 (ln J)^2,
   *   S = mu (I - B) + lambda ln J B,
   *   dS_ij / dE_kl = lambda B_ij B_kl + (mu - lambda ln J) (B_ik B_jl + B_il B_jk).
   */
  class NeoHooke : public IsotropicMaterial
  {
  public:
    Response
    respond(const dealii::SymmetricTensor<2, 3> &E) const override
    {
      // Both growth = J^2 - 1 and I - B = 2 B E are formed from E, so that tiny strains keep their
      // digits.
      const double *e = E.begin_raw();
      const double minor_0 = e[1] * e[2] - e[5] * e[5];
      const double minors = minor_0 + (e[0] * e[2] - e[4] * e[4]) + (e[0] * e[1] - e[3] * e[3]);
      const double determinant =
        e[0] * minor_0 + e[3] * (2 * e[4] * e[5] - e[3] * e[2]) - e[4] * e[4] * e[1];
      const double growth = 2 * (e[0] + e[1] + e[2]) + 4 * minors + 8 * determinant;
      const std::array<double, 6> c = {1 + 2 * e[0], 1 + 2 * e[1], 1 + 2 * e[2],
                                       2 * e[3],     2 * e[4],     2 * e[5]};
      // C must be positive definite, which its three leading minors tell.
      if (!(growth > -1 && c[0] > 0 && c[0] * c[1] > c[3] * c[3]))
        throw StepFailure("the material is crushed to nothing");
      const double log_J = std::log1p(growth) / 2;
      const double scale = 1 / (1 + growth);
      const std::array<double, 6> b = {
        scale * (c[1] * c[2] - c[5] * c[5]), scale * (c[0] * c[2] - c[4] * c[4]),
        scale * (c[0] * c[1] - c[3] * c[3]), scale * (c[4] * c[5] - c[3] * c[2]),
        scale * (c[3] * c[5] - c[4] * c[1]), scale * (c[3] * c[4] - c[0] * c[5])};
      const auto place = [](const unsigned int i, const unsigned int j)
      { return i == j ? i : i + j + 2; };
      const auto B = [&](const unsigned int i, const unsigned int j) { return b[place(i, j)]; };

      // A beam calls this at every point of its section, and unrolled loops have constant indices.
      Response response;
      double *stress = response.stress.begin_raw();
      double *tangent = response.tangent.begin_raw();
      const double shear = mu - lambda * log_J;
#pragma GCC unroll 6
      for (unsigned int m = 0; m < 6; ++m)
      {
        const auto [i, j] = Voigt::indices[m];
        stress[m] =
          2 * mu *
            (B(i, 0) * e[place(0, j)] + B(i, 1) * e[place(1, j)] + B(i, 2) * e[place(2, j)]) +
          lambda * log_J * b[m];
#pragma GCC unroll 6
        for (unsigned int n = m; n < 6; ++n)
        {
          const auto [k, l] = Voigt::indices[n];
          tangent[6 * m + n] = tangent[6 * n + m] =
            lambda * b[m] * b[n] + shear * (B(i, k) * B(j, l) + B(i, l) * B(j, k));
        }
      }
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
