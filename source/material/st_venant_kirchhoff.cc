#include <tenon/material/isotropic_material.h>

#include "material/linear_material.h"

namespace Tenon::internal
{
  class StVenantKirchhoff : public LinearMaterial<IsotropicMaterial>
  {
  public:
    void
    initialize() override
    {
      IsotropicMaterial::initialize();
      const auto identity = dealii::unit_symmetric_tensor<3>();
      tangent = lambda * outer_product(identity, identity) + 2 * mu * dealii::identity_tensor<3>();
    }
  };

  TENON_REGISTER_PLUGIN(
    Material,
    StVenantKirchhoff,
    "St. Venant-Kirchhoff",
    "Hooke's law between Green strain and second Piola-Kirchhoff stress. For large rotations with "
    "moderate strains; it softens without limit in compression.");
} // namespace Tenon::internal
