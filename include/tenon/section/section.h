#pragma once

#include <tenon/base/rotation.h>
#include <tenon/section/section_mesh.h>

#include <optional>

namespace Tenon
{
  namespace internal
  {
    class SectionLaws;
  } // namespace internal

  /// The small-strain constants of a section on a straight member.
  struct SectionProperties
  {
    double area;
    /// In the coordinates as drawn.
    dealii::Point<2> centroid;
    dealii::Point<2> shear_center;
    /// The integrals of zeta1^2, zeta2^2 and zeta1 zeta2 about the centroid.
    std::array<double, 3> second_moments;
    /// Weighted by the axial modulus over its mean: the larger and the smaller principal second
    /// moment, and the angle from direction 1 to the axis of the larger.
    std::array<double, 2> principal_moments;
    double principal_angle;
    /// The means over the area, by which the next three constants give stiffnesses.
    double axial_modulus;
    double shear_modulus;
    double torsion_constant;
    double warping_constant;
    std::array<double, 2> shear_areas;
    /// About the member's axis, in the order u1, u2, u3, r1, r2, r3.
    std::array<std::array<double, 6>, 6> stiffness;
    /// The axial displacement per unit rate of twist under a pure torque, as coefficients of the
    /// mesh's nodes.
    std::vector<double> warping_function;
  };

  /// How a beam's section may deform in its plane.
  enum class Enhancement
  {
    /// The paper's: by any strain, so that only the mean in-plane stress can differ from zero.
    strains,
    /// By displacements, so that neighbouring materials restrain each other.
    displacements
  };

  /// A meshed cross-section with its material. Members share it, and with it its section law.
  class Section
  {
  public:
    /// Where the member's axis passes.
    enum class Origin
    {
      centroid,
      shear_center,
      as_drawn
    };

    struct Settings
    {
      /// If absent, 3; for a mesh, as low as is accurate enough.
      std::optional<unsigned int> degree = {};
      /// Per patch side. If absent, as many as give about 0.5 % in every stiffness.
      std::optional<unsigned int> n_elements = {};
      /// If absent, uniform for a given number of elements, and graded otherwise.
      std::optional<Spacing> spacing = {};
      Origin origin = Origin::centroid;
      /// If absent, strains for one isotropic material, and displacements otherwise.
      std::optional<Enhancement> enhancement = {};
    };

    Section(std::string name, const Shape &shape, const Fillings &fillings, const Settings &given);

    /// Solves the section problem, unless a beam has done so.
    const SectionProperties &properties() const;

    std::string name;
    /// With nothing left open.
    Settings settings;
    /// False if the default mesh was too large to be checked against a finer one.
    bool is_verified = true;
    std::shared_ptr<const SectionMesh> mesh;
    /// Where the axis passes, in the coordinates as drawn.
    dealii::Point<2> origin;

    /// Not for users.
    std::shared_ptr<const internal::SectionLaws> laws;

  private:
    mutable std::optional<SectionProperties> known_properties;
  };
} // namespace Tenon
