#pragma once

#include <tenon/material/material.h>

#include <optional>

namespace Tenon
{
  /// A base for materials that have the two elastic constants of isotropy at small strains.
  class IsotropicMaterial : public Material
  {
  public:
    void declare_parameters(ParameterSet &parameters) override;
    void initialize() override;

    bool
    is_isotropic() const override
    {
      return true;
    }

  protected:
    /// Lame's constants.
    double lambda = 0;
    double mu = 0;

    /// The constants as the user gave them. Exactly one of the last two has a value.
    double youngs_modulus = 0;
    std::optional<double> poissons_ratio;
    std::optional<double> shear_modulus;
  };
} // namespace Tenon
