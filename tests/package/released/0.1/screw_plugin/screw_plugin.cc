// A plugin library with a material and a constraint. screw_jack.prm uses both.

#include <tenon/tenon.h>

#include <numbers>

namespace
{
  using namespace Tenon;

  /// The energy W + stiffening W^2, where W is that of St. Venant and Kirchhoff.
  class Stiffening : public IsotropicMaterial
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      IsotropicMaterial::declare_parameters(parameters);
      parameters.add("Stiffening", stiffening, "The inverse of an energy per volume.").at_least(0);
    }

    Response
    respond(const dealii::SymmetricTensor<2, 3> &strain) const override
    {
      const auto identity = dealii::unit_symmetric_tensor<3>();
      const dealii::SymmetricTensor<4, 3> hooke =
        lambda * outer_product(identity, identity) + 2 * mu * dealii::identity_tensor<3>();
      const dealii::SymmetricTensor<2, 3> stress = hooke * strain;
      const double factor = 1 + stiffening * (stress * strain);
      return {factor * stress, factor * hooke + 2 * stiffening * outer_product(stress, stress)};
    }

  private:
    double stiffening = 0;
  };

  /// A cylindrical joint along z, with one more equation: slide = lead * turn / (2 pi).
  class Screw : public LinkConstraint
  {
  public:
    Screw(const TieGeometry &geometry, const double lead)
      : cylinder(make_plugin<TieType>("rigid", {{"Release", "u3, r3"}})->create(geometry))
      , slope(lead / (2 * std::numbers::pi))
    {
    }

    Layout
    layout() const override
    {
      Layout layout = cylinder->layout();
      ++layout.n_equations;
      return layout;
    }

    /// The two joints have the coordinates 0 to 11. The slide and the turn come next.
    Linearization
    linearize(const State &state) const override
    {
      Linearization result = cylinder->linearize(state);
      result.values.push_back(state.own_unknowns[0] - slope * state.own_unknowns[1]);
      result.jacobian.push_back({6, 12, 1});
      result.jacobian.push_back({6, 13, -slope});
      return result;
    }

    std::string
    equation_name(const unsigned int equation) const override
    {
      return equation == 6 ? "thread" : cylinder->equation_name(equation);
    }

    bool
    advance(State &state, const std::span<const double> own_increment) const override
    {
      return cylinder->advance(state, own_increment);
    }

    void
    accept(State &state) const override
    {
      cylinder->accept(state);
    }

    bool
    is_spurious(const State &state) const override
    {
      return cylinder->is_spurious(state);
    }

    Motion
    motion(const State &state) const override
    {
      return cylinder->motion(state);
    }

  private:
    std::unique_ptr<LinkConstraint> cylinder;
    double slope;
  };

  class ScrewType : public TieType
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Lead", lead, "The advance along z per turn.").required().above(0);
    }

    std::unique_ptr<LinkConstraint>
    create(const TieGeometry &geometry) const override
    {
      return std::make_unique<Screw>(geometry, lead);
    }

  private:
    double lead = 0;
  };

  TENON_REGISTER_PLUGIN(Material, Stiffening, "stiffening", "Grows stiffer with its energy.");
  TENON_REGISTER_PLUGIN(TieType, ScrewType, "screw", "A right-handed screw without friction.");
} // namespace
