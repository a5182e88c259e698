#pragma once

#include <tenon/material/isotropic_material.h>

#include "material/hardening.h"

namespace Tenon::internal
{
  /**
   * The material "plastic": von Mises's yield condition with associated flow, for small strains at
   * large rotations. The Green strain is the sum of an elastic and a plastic part, and the back
   * stress is 2/3 of the kinematic modulus times the latter.
   *
   * The history is the plastic strain in deal.II's order, followed by its accumulated size.
   */
  class VonMises : public IsotropicMaterial
  {
  public:
    /// A stress this close above the yield stress has the elastic tangent. An accepted state lies
    /// on the yield surface only to round-off, and must be able to unload.
    static constexpr double touching_share = 1e-7;

    void declare_parameters(ParameterSet &parameters) override;
    void initialize() override;
    Response respond(const dealii::SymmetricTensor<2, 3> &green_strain) const override;
    unsigned int n_history_variables() const override;
    void evaluate(const Input &input, Output &output) const override;
    std::optional<double> yield_stress() const override;
    Yielding yielding(std::span<const double> history) const override;

    /// The same for an accumulated plastic strain.
    Yielding yielding_at(double strain) const;

    Hardening hardening;
    double kinematic_modulus = 0;

  private:
    /// The corners of the hardening curve from the strain 0 on. Throws a ValueError unless they
    /// make sense.
    std::vector<dealii::Point<2>> checked_corners() const;

    std::optional<double> given_stress;
    double hardening_modulus = 0;
    std::vector<dealii::Point<2>> curve;
    dealii::SymmetricTensor<4, 3> elasticity;
  };
} // namespace Tenon::internal
