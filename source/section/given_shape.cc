// How a Section is made from a GivenShape.

#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "material/response.h"
#include "section/given_shape.h"
#include "section/lazy.h"
#include "section/section_properties.h"

namespace Tenon
{
  namespace
  {
    /// The rectangle does not contract, so it needs no enhancement to be right in stretch and
    /// bending.
    Filling
    stand_in_filling(const Filling &given, const double modulus, const double density)
    {
      const std::shared_ptr<Material> material = make_plugin<Material>(
        "St. Venant-Kirchhoff",
        {{"Young's modulus", internal::print_value(modulus)}, {"Poisson's ratio", "0"}});
      material->density = density;
      material->thermal_expansion = given.material ? given.material->thermal_expansion : 0;
      return {material, given.material_name};
    }

    /// The same law about an axis through another point.
    internal::GivenLaw
    law_about(internal::GivenLaw law, const dealii::Point<2> &axis)
    {
      const internal::Matrix6d shift = internal::strains_about({-axis[0], -axis[1]});
      law.stiffness = shift.transpose() * law.stiffness * shift;
      const Eigen::Matrix3d modes{{1, 0, 0}, {-axis[0], 1, 0}, {-axis[1], 0, 1}};
      if (law.mass_products)
        law.mass_products = Eigen::Matrix3d(modes * *law.mass_products * modes.transpose());
      return law;
    }
  } // namespace

  std::vector<Shape::Patch>
  internal::GivenShape::patches() const
  {
    const Eigen::Matrix3d given = axial_stiffness();
    const Eigen::Matrix3d k = given / given(0, 0);
    const Eigen::Vector2d centroid(-k(0, 2), k(0, 1));
    const Eigen::Matrix2d squares =
      Eigen::Matrix2d{{k(2, 2), -k(1, 2)}, {-k(1, 2), k(1, 1)}} - centroid * centroid.transpose();

    // A side of length b has the radius of gyration b / sqrt(12).
    const double angle = std::abs(squares(0, 1)) > 1e-12 * squares.trace() ?
                           std::atan(2 * squares(0, 1) / (squares(0, 0) - squares(1, 1))) / 2 :
                           0;
    const Eigen::Matrix2d axes = Eigen::Rotation2Dd(angle).toRotationMatrix();
    const Eigen::Matrix2d halves =
      axes * (3 * (axes.transpose() * squares * axes).diagonal()).cwiseSqrt().asDiagonal();
    const auto corner = [&](const double a, const double b)
    {
      const Eigen::Vector2d point = centroid + halves * Eigen::Vector2d(a, b);
      return dealii::Point<2>(point[0], point[1]);
    };
    return {{"rectangle",
             NurbsPatch::bilinear({{corner(-1, -1), corner(1, -1), corner(-1, 1), corner(1, 1)}})}};
  }

  void
  Section::take_given(const internal::GivenShape &shape, const Fillings &fillings)
  {
    using namespace internal;
    if (!fillings.by_name.empty() || fillings.rest.fibres.is_given())
      throw InputError("a section without an outline has no regions or fibres.");
    if (settings.residual_stress ||
        (fillings.rest.material && has_history(*fillings.rest.material)))
      throw InputError(
        "a section without an outline has no stresses, so it can neither yield nor have a Residual "
        "stress. Give it a Shape with an outline, or an elastic Material.");
    const GivenShape::Numbers numbers = shape.numbers(fillings.rest.material.get());
    settings = {3, 2, Spacing::uniform, settings.origin, Enhancement::strains};
    const auto mesh_of = [&](const double modulus, const double density)
    {
      return std::make_shared<SectionMesh>(
        shape.patches(), Fillings{stand_in_filling(fillings.rest, modulus, density)}, 3, 2,
        Spacing::uniform);
    };

    const Matrix6d compliance = inverse_of_definite(numbers.law.stiffness);
    const double axial_rigidity = inverse_of_definite(compliance.block<3, 3>(2, 2))(0, 0);
    const Matrix3 moments = mesh_of(1, 0)->weighted_moments();
    if (settings.origin == Origin::centroid)
      origin = dealii::Point<2>(moments[0][1], moments[0][2]) / moments[0][0];
    if (settings.origin == Origin::shear_center)
      origin = dealii::Point<2>(-compliance(5, 1), compliance(5, 0)) / compliance(5, 5);
    const std::shared_ptr<SectionMesh> stand_in =
      mesh_of(axial_rigidity / moments[0][0], numbers.mass_per_length / moments[0][0]);
    stand_in->move_origin_to(origin);
    mesh = stand_in;

    const auto law = std::make_shared<const GivenLaw>(law_about(numbers.law, origin));
    laws = std::make_shared<SectionLaws>(SectionStrains(mesh, Enhancement::strains), law);
    known_properties->get(
      [&] {
        return given_properties(*mesh, origin, *law,
                                {numbers.axial_modulus, numbers.shear_modulus});
      });
  }

  bool
  Section::has_outline() const
  {
    return !laws->given;
  }

  bool
  Section::has_constants() const
  {
    return has_outline() || laws->given->has_constants;
  }

  bool
  Section::is_rigid_in_shear() const
  {
    return !has_outline() && laws->given->is_rigid_in_shear;
  }
} // namespace Tenon
