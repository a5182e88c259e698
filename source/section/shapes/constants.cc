#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "section/given_shape.h"

namespace Tenon::internal
{
  /// The shape "constants". Its centroid is the origin, and directions 1 and 2 are its principal
  /// axes.
  class Constants : public GivenShape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Area", area, "The area.").required().above(0);
      parameters
        .add("Inertia 1", inertias[0],
             "The second moment about direction 1, which is the strong axis of an I.")
        .required()
        .above(0);
      parameters.add("Inertia 2", inertias[1], "The second moment about direction 2.")
        .required()
        .above(0);
      parameters.add("Torsion constant", torsion_constant, "Saint-Venant's constant J.")
        .required()
        .above(0);
      parameters
        .add("Shear areas", shear_areas,
             "For forces along directions 1 and 2. Without them, the section is rigid in shear.")
        .above(0);
      parameters
        .add("Warping constant", warping_constant,
             "Vlasov's constant. With it, an automatic member is a warping beam.")
        .at_least(0);
      parameters.add("Shear center", shear_center,
                     "Its place along directions 1 and 2, from the centroid.");
    }

    void
    initialize() override
    {
      if (!shear_areas.empty() && shear_areas.size() != 2)
        throw ValueError("Shear areas", "expected two numbers, for directions 1 and 2.");
      if (shear_center.size() > 1)
        throw ValueError("Shear center", "expected one point.");
    }

    Numbers
    numbers(const Material *material) const override
    {
      if (material == nullptr)
        throw ValueError("Material", "the constants need one, for its moduli.");
      const double E = material->axial_modulus();
      const double G = material->transverse_shear_modulus();

      // Shear and twist are independent about the shear centre, and the rest about the centroid.
      const bool is_rigid = shear_areas.empty();
      const Eigen::Vector<double, 6> apart(G * (is_rigid ? area : shear_areas[0]),
                                           G * (is_rigid ? area : shear_areas[1]), 0, 0, 0,
                                           G * torsion_constant);
      const dealii::Point<2> center = shear_center.empty() ? dealii::Point<2>() : shear_center[0];
      const Matrix6d shift = strains_about({center[0], center[1]});
      Matrix6d stiffness = shift.transpose() * apart.asDiagonal() * shift;
      stiffness.block<3, 3>(2, 2) = E * axial_stiffness();
      return {{.stiffness = stiffness,
               .warping_stiffness = E * warping_constant,
               .is_rigid_in_shear = is_rigid,
               .has_constants = true},
              material->density * area,
              E,
              G};
    }

  private:
    Eigen::Matrix3d
    axial_stiffness() const override
    {
      return Eigen::Vector3d(area, inertias[0], inertias[1]).asDiagonal();
    }

    double area = 0;
    std::array<double, 2> inertias = {};
    double torsion_constant = 0;
    std::vector<double> shear_areas;
    double warping_constant = 0;
    std::vector<dealii::Point<2>> shear_center;
  };

  TENON_REGISTER_PLUGIN(
    Shape,
    Constants,
    "constants",
    "No outline, but the constants about the principal axes. Its stresses are not known.");
} // namespace Tenon::internal
