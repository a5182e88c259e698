#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "material/von_mises.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    constexpr unsigned int n_strain_components = 6;
  } // namespace

  void
  VonMises::declare_parameters(ParameterSet &parameters)
  {
    IsotropicMaterial::declare_parameters(parameters);
    parameters
      .add("Yield stress", given_stress,
           "In simple tension. A Hardening curve from the strain 0 on may give it instead.")
      .above(0);
    parameters
      .add("Hardening modulus", hardening_modulus,
           "The slope of the yield stress over the plastic strain.")
      .at_least(0);
    parameters
      .add("Kinematic hardening modulus", kinematic_modulus,
           "The same slope for a shift of the elastic range, which keeps its size.")
      .at_least(0);
    parameters.add("Hardening curve", curve,
                   "Instead of a Hardening modulus: pairs of plastic strain and yield stress, as "
                   "in 0,235e6; 0.02,235e6; 0.1,360e6. Beyond the last, the stress stays.");
  }

  std::vector<dealii::Point<2>>
  VonMises::checked_corners() const
  {
    if (!curve.empty() && hardening_modulus > 0)
      throw ValueError("Hardening curve", "set either this key or \"Hardening modulus\".");
    std::vector<dealii::Point<2>> corners = curve;
    if (corners.empty() || corners[0][0] > 0)
    {
      if (!given_stress)
        throw ValueError("Yield stress",
                         "set this key, or a Hardening curve that starts at the plastic strain 0.");
      corners.insert(corners.begin(), {0, *given_stress});
    }
    if (corners[0][0] < 0 || corners[0][1] <= 0 || corners.back()[0] > 10)
      throw ValueError(
        "Hardening curve",
        "each pair must be a plastic strain from 0 to 10, followed by a positive stress.");
    if (given_stress && std::abs(*given_stress / corners[0][1] - 1) > 1e-3)
      throw ValueError(
        "Hardening curve",
        fmt::format("it starts at the stress {:.6g}, but the Yield stress is {:.6g}. Its strains "
                    "are plastic ones, so it starts where yielding does.",
                    corners[0][1], *given_stress));
    for (std::size_t i = 1; i < corners.size(); ++i)
      if (corners[i][0] <= corners[i - 1][0] || corners[i][1] < corners[i - 1][1])
        throw ValueError(
          "Hardening curve",
          fmt::format("the strains must grow and the stresses must not fall, but {},{} follows "
                      "{},{}. A softening material would give answers that depend on the mesh.",
                      corners[i][0], corners[i][1], corners[i - 1][0], corners[i - 1][1]));
    return corners;
  }

  void
  VonMises::initialize()
  {
    IsotropicMaterial::initialize();
    hardening = {checked_corners(), hardening_modulus};
    constexpr double largest_yield_strain = 0.2;
    constexpr double smallest_yield_strain = 1e-7;
    if (const double strain = hardening.first_stress() / youngs_modulus;
        strain > largest_yield_strain || strain < smallest_yield_strain)
      throw ValueError(
        "Yield stress",
        fmt::format(
          "it amounts to a strain of {:.2g}. Check that it has the unit of Young's modulus.",
          strain));
    const auto identity = dealii::unit_symmetric_tensor<3>();
    elasticity = lambda * outer_product(identity, identity) + 2 * mu * dealii::identity_tensor<3>();
  }

  Material::Response
  VonMises::respond(const dealii::SymmetricTensor<2, 3> &green_strain) const
  {
    const std::array<double, n_strain_components + 1> before = {};
    std::array<double, n_strain_components + 1> after = {};
    Output output{.history = after};
    evaluate({green_strain, before}, output);
    return output.response;
  }

  unsigned int
  VonMises::n_history_variables() const
  {
    return n_strain_components + 1;
  }

  void
  VonMises::evaluate(const Input &input, Output &output) const
  {
    // This is the radial return with its consistent tangent (Simo and Taylor, 1985).
    dealii::SymmetricTensor<2, 3> plastic;
    std::copy_n(input.history.begin(), n_strain_components, plastic.begin_raw());
    const double accumulated = input.history[n_strain_components];
    auto &[stress, tangent] = output.response;
    stress = elasticity * (input.green_strain - plastic);
    tangent = elasticity;

    const dealii::SymmetricTensor<2, 3> relative =
      deviator(stress) - 2. / 3 * kinematic_modulus * plastic;
    const double trial = std::sqrt(1.5) * relative.norm();
    const double limit = hardening.at(accumulated).stress;
    if (!(trial > limit))
      return;
    const double flow = hardening.flow_from(accumulated, trial, 3 * mu + kinematic_modulus);
    const dealii::SymmetricTensor<2, 3> normal = 1.5 / trial * relative;
    stress -= 2 * mu * flow * normal;
    plastic += flow * normal;
    std::copy_n(plastic.begin_raw(), n_strain_components, output.history.begin());
    output.history[n_strain_components] = accumulated + flow;
    if (trial < (1 + touching_share) * limit)
      return;

    const double slope = hardening.at(accumulated + flow).slope + kinematic_modulus;
    tangent -= 6 * mu * mu * flow / trial * dealii::deviator_tensor<3>() +
               4 * mu * mu * (1 / (3 * mu + slope) - flow / trial) * outer_product(normal, normal);
  }

  std::optional<double>
  VonMises::yield_stress() const
  {
    return hardening.first_stress();
  }

  Yielding
  VonMises::yielding(const std::span<const double> history) const
  {
    return yielding_at(history[n_strain_components]);
  }

  Yielding
  VonMises::yielding_at(const double strain) const
  {
    return {strain, hardening.work_up_to(strain),
            kinematic_modulus > 0 || hardening.rises_beyond(strain)};
  }

  TENON_REGISTER_PLUGIN(Material,
                        VonMises,
                        "plastic",
                        "Von Mises plasticity with isotropic and kinematic hardening, for small "
                        "strains at large rotations.");
} // namespace Tenon::internal
