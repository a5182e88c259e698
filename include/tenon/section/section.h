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
    double torsion_constant;
    double warping_constant;
    std::array<double, 2> shear_areas;
    /// About the member's axis, in the order u1, u2, u3, r1, r2, r3.
    std::array<std::array<double, 6>, 6> stiffness;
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
      unsigned int degree = 3;
      /// Per patch side. If absent, as many as give about 0.5 % in every stiffness.
      std::optional<unsigned int> n_elements = {};
      /// If absent, uniform for a given number of elements, and graded otherwise.
      std::optional<Spacing> spacing = {};
      Origin origin = Origin::centroid;
    };

    Section(std::string name,
            const Shape &shape,
            const std::shared_ptr<const Material> &material,
            const Settings &settings);

    /// Solves the section problem, unless a beam has done so.
    SectionProperties properties() const;

    std::string name;
    unsigned int n_elements;
    Spacing spacing;
    std::shared_ptr<const SectionMesh> mesh;
    /// Where the axis passes, in the coordinates as drawn.
    dealii::Point<2> origin;

    /// Not for users.
    std::shared_ptr<const internal::SectionLaws> laws;
  };
} // namespace Tenon
