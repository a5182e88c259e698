#pragma once

#include <tenon/body/body.h>

#include "section/law/section_law.h"
#include "section/plastic/plastic_section.h"
#include "section/taper.h"

namespace Tenon::internal
{
  /// The section and its law at each arc length of one beam, and the strains at which that law is
  /// free of stress.
  class BeamLaws
  {
  public:
    /// The free state of a section, as multiples of responses to a temperature.
    struct FreeState
    {
      /// See SectionLaw::as_free_strains(). Pretension is part of them.
      VectorXd strains;
      std::vector<std::pair<double, const ThermalResponse *>> responses = {};

      /// The Green strain and the stress that the temperature causes in the free section.
      std::array<dealii::SymmetricTensor<2, 3>, 2> at(const SectionMesh::Cell &cell,
                                                      std::size_t point) const;
    };

    /// The @p laws are those of the geometry's first section, with the beam's modes.
    BeamLaws(const MemberGeometry &geometry, std::shared_ptr<const SectionLaws> laws);

    bool
    is_tapered() const
    {
      return taper != nullptr;
    }

    const Section &section_at(double s) const;
    std::shared_ptr<const SectionLaws> laws_at(double s) const;
    const SectionLaw &law_at(double s, const Vector3 &curvature) const;
    const PlasticSection::Station &station_at(double s, const Vector3 &curvature) const;

    /// See the members of SectionLaws with these names. The masses include the added one.
    MatrixXd mode_products(double s) const;
    MatrixXd mass_products(double s, const Vector3 &curvature) const;

    /// Whether the beam has stress at rest.
    bool
    is_strained_by(const Heating &heating) const
    {
      return pretension != 0 || !heating.terms.empty();
    }

    /// The @p law is that at @p s, and @p inside is as for Heating::Term::share_at().
    FreeState free_state(const SectionLaw &law,
                         double s,
                         double inside,
                         const Heating &heating,
                         double constant_factor) const;

    /// The laws of the only section, or of that halfway along a taper. They give sizes and scales.
    std::shared_ptr<const SectionLaws> typical;

    /// See Member::added_mass.
    double added_mass;

  private:
    std::shared_ptr<const SectionLaws> with_own_modes(const Section &other) const;

    /// See LawRestraints::warping_growth.
    double warping_growth(double s) const;

    std::shared_ptr<const Section> section;
    std::shared_ptr<const Taper> taper;
    LawRestraints restraints;
    double length;
    double pretension;
    bool is_classical;
  };
} // namespace Tenon::internal
