#include <tenon/base/exceptions.h>
#include <tenon/material/isotropic_material.h>

#include "material/beam_material.h"
#include "material/linear_material.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// The law S = lambda tr(E) I + 2 mu E. If the two moduli fit no isotropic material, it takes
  /// them as those of a beam; see is_for_beams_only().
  class StVenantKirchhoff : public LinearMaterial<IsotropicMaterial>
  {
  public:
    void
    initialize() override
    {
      // Isotropy needs E / G < 3. The limit lies a little lower, so that round-off does not decide
      // for a ratio of exactly 3, and since the bulk modulus would swamp the other stiffnesses
      // there.
      constexpr double isotropic_limit = 3 - 1e-6;
      has_beam_moduli =
        shear_modulus && !poissons_ratio && youngs_modulus >= isotropic_limit * *shear_modulus;
      if (has_beam_moduli)
      {
        take_beam_moduli(youngs_modulus, *shear_modulus);
        return;
      }
      IsotropicMaterial::initialize();
      const auto identity = dealii::unit_symmetric_tensor<3>();
      tangent = lambda * outer_product(identity, identity) + 2 * mu * dealii::identity_tensor<3>();
    }

    bool
    is_isotropic() const override
    {
      return !has_beam_moduli;
    }

  private:
    /// Set a tangent in which no strain is coupled to another. Across axis 1 it is isotropic, with
    /// the modulus E.
    void
    take_beam_moduli(const double E, const double G)
    {
      // This catches wrong units. The rolling shear of timber gives ratios up to 250, whereas a
      // shear modulus that is off by a factor of 1000 gives 2000 or more.
      constexpr double largest_ratio = 1000;
      if (E > largest_ratio * G)
        throw ValueError(
          "Shear modulus",
          fmt::format("Young's modulus is {:.4g} times as large. Check that both have the same "
                      "units. If a ratio over {} is meant, write \"Model = orthotropic\".",
                      E / G, largest_ratio));
      for (unsigned int d = 0; d < 3; ++d)
        tangent[d][d][d][d] = E;
      tangent[0][1][0][1] = tangent[0][2][0][2] = G;
      tangent[1][2][1][2] = E / 2;
    }

    bool has_beam_moduli = false;
  };

  bool
  is_for_beams_only(const Material &material)
  {
    return dynamic_cast<const StVenantKirchhoff *>(&material) != nullptr &&
           !material.is_isotropic();
  }

  TENON_REGISTER_PLUGIN(
    Material,
    StVenantKirchhoff,
    "St. Venant-Kirchhoff",
    "Hooke's law between Green strain and second Piola-Kirchhoff stress. For large rotations with "
    "moderate strains; it softens without limit in compression. If Young's modulus is three times "
    "the "
    "shear modulus or more, as for timber, they are those along a beam, and nothing contracts.");
} // namespace Tenon::internal
