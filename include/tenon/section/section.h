#pragma once

#include <tenon/base/rotation.h>
#include <tenon/section/section_mesh.h>

#include <optional>

namespace Tenon
{
  class Section;

  namespace internal
  {
    template <typename T>
    class Lazy;
    class GivenShape;
    class SectionLaws;
    const std::shared_ptr<const SectionLaws> &laws_of(const Section &section);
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
    /// By any strain, as in Eq. (A.7) of the paper. Only the mean in-plane stress can then differ
    /// from zero.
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
      /// The axial stress at rest, as a function of the place as drawn. Any thread may call it.
      /// What it has of a force or a moment is taken away; see residual_imbalance().
      std::function<double(const dealii::Point<2> &)> residual_stress = {};
    };

    Section(std::string name, const Shape &shape, const Fillings &fillings, const Settings &given);

    /// Solves the section problem, unless a beam has done so.
    const SectionProperties &properties() const;

    /**
     * Whether the section was given by its outline, and not by its constants or its stiffness. If
     * not, its mesh is a rectangle with the same radii of gyration, which stands in for drawing,
     * and its stresses are not known.
     */
    bool has_outline() const;

    /// Whether its area, moments and moduli are known. If it was given by its stiffness, only that
    /// and the two centres are, and the other properties() are those of the stand-in.
    bool has_constants() const;

    /// Whether it was given without shear areas. Those in properties() then mean nothing, nor do
    /// the stiffnesses against shear and twist there.
    bool is_rigid_in_shear() const;

    /// The largest stress that was taken from the residual one to balance it, over the largest of
    /// that.
    double residual_imbalance() const;

    /// The same section with each material replaced by its law at small strains.
    Section linearized() const;

    /**
     * Return the section whose dimensions lie at a @p fraction of the way from these to those of
     * @p other. All such sections of one pair have meshes of the same structure. Throws an
     * InputError unless both have the same shape and materials.
     */
    Section towards(const Section &other, double fraction) const;

    std::string name;
    /// The settings as they were used, with a value for each that was left open.
    Settings settings;
    /// False if the default mesh was too large to be checked against a finer one.
    bool is_verified = true;
    std::shared_ptr<const SectionMesh> mesh;
    /// Where the axis passes, in the coordinates as drawn.
    dealii::Point<2> origin;

  private:
    friend const std::shared_ptr<const internal::SectionLaws> &
    internal::laws_of(const Section &section);

    /// Take the stand-in, the properties and the law from a shape without an outline.
    void take_given(const internal::GivenShape &shape, const Fillings &fillings);

    /// The patches and the fillings from which the mesh was made.
    struct Drawing;
    std::shared_ptr<const Drawing> drawing;

    std::shared_ptr<const internal::SectionLaws> laws;
    std::shared_ptr<internal::Lazy<SectionProperties>> known_properties;
  };
} // namespace Tenon
