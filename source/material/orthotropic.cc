#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/dense.h"
#include "material/linear_material.h"
#include "material/voigt.h"

namespace Tenon::internal
{
  /// Hooke's law with three planes of symmetry. The tangent is the inverse of the compliance, which
  /// has the entries 1 / E_i, -nu_ij / E_i and 1 / G_ij.
  class Orthotropic : public LinearMaterial<Material>
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters
        .add("Young's moduli", youngs_moduli,
             "E1, E2, E3: along the fibres, across them in the ply, and normal to the ply.")
        .required()
        .above(0);
      parameters.add("Shear moduli", shear_moduli, "G12, G13, G23.").required().above(0);
      parameters
        .add("Poisson's ratios", poissons_ratios,
             "nu12, nu13, nu23, where nu12 is the contraction along 2 under tension along 1.")
        .required();
    }

    void
    initialize() override
    {
      Voigt::Matrix compliance = Voigt::Matrix::Zero();
      for (unsigned int k = 0; k < 3; ++k)
      {
        const auto [i, j] = Voigt::indices[3 + k];
        compliance(k, k) = 1 / youngs_moduli[k];
        compliance(3 + k, 3 + k) = 1 / shear_moduli[k];
        compliance(i, j) = compliance(j, i) = -poissons_ratios[k] / youngs_moduli[i];
      }
      const Eigen::Matrix3d normal = compliance.topLeftCorner<3, 3>();
      if (!(normal.topLeftCorner<2, 2>().determinant() > 0 &&
            normal.determinant() > 1e-12 * normal.diagonal().prod()))
        throw ValueError(
          "Poisson's ratios",
          "they are too large for these moduli: some strain would store no energy. The order is "
          "nu12, nu13, nu23, and each nu_ij^2 must be less than E_i / E_j.");
      Voigt::Matrix::Map(tangent.begin_raw()) = inverse_of(compliance);
    }

  private:
    Vector3 youngs_moduli;
    Vector3 shear_moduli;
    Vector3 poissons_ratios;
  };

  TENON_REGISTER_PLUGIN(Material,
                        Orthotropic,
                        "orthotropic",
                        "Hooke's law with three axes of symmetry, between Green strain and second "
                        "Piola-Kirchhoff stress. The section says how its axes lie.");
} // namespace Tenon::internal
