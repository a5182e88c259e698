#include <tenon/base/exceptions.h>

#include "body/beam/beam_laws.h"
#include "section/law/given_law.h"

namespace Tenon::internal
{
  namespace
  {
    LawRestraints
    restraints_of(const MemberGeometry &geometry)
    {
      const GivenLaw *given = laws_of(*geometry.section)->given.get();
      LawRestraints restraints(geometry.axis.length());
      restraints.holds_shear =
        !geometry.has_shear_deformation || geometry.section->is_rigid_in_shear();
      restraints.holds_warping_shear =
        !geometry.has_shear_deformation || (given != nullptr && given->warping_stiffness > 0);
      restraints.has_soft_directors = geometry.follows_yielding;
      if (geometry.plane)
        restraints.hold_in_plane(
          to_eigen(geometry.axis.frame(0)).col(normal_of(*geometry.plane)).head<2>());
      return restraints;
    }
  } // namespace

  std::array<dealii::SymmetricTensor<2, 3>, 2>
  BeamLaws::FreeState::at(const SectionMesh::Cell &cell, const std::size_t point) const
  {
    std::array<dealii::SymmetricTensor<2, 3>, 2> sums;
    for (const auto &[factor, response] : responses)
    {
      const auto [strain, stress] = response->state_at(cell, point);
      sums[0] += factor * strain;
      sums[1] += factor * stress;
    }
    return sums;
  }

  BeamLaws::BeamLaws(const MemberGeometry &geometry, std::shared_ptr<const SectionLaws> laws)
    : typical(std::move(laws))
    , added_mass(geometry.added_mass)
    , section(geometry.section)
    , taper(geometry.end_section ? Taper::between(section, geometry.end_section) : nullptr)
    , restraints(restraints_of(geometry))
    , length(geometry.axis.length())
    , pretension(geometry.pretension)
    , is_classical(geometry.formulation == Formulation::classical)
  {
    if (taper)
      typical = laws_at(length / 2);
  }

  const Section &
  BeamLaws::section_at(const double s) const
  {
    return taper ? *taper->at(s / length) : *section;
  }

  std::shared_ptr<const SectionLaws>
  BeamLaws::with_own_modes(const Section &other) const
  {
    const Index n_modes = typical->strains.beam_strains.n_modes;
    std::shared_ptr<const SectionLaws> laws =
      n_modes == 3 ? laws_of(other) : laws_of(other)->with_extra_modes(n_modes - 3);
    if (laws->strains.beam_strains.n_modes != n_modes)
      throw InputError("its section warps in some places and not in others. Set \"Type = beam\".");
    return laws;
  }

  std::shared_ptr<const SectionLaws>
  BeamLaws::laws_at(const double s) const
  {
    return taper ? with_own_modes(section_at(s)) : typical;
  }

  const SectionLaw &
  BeamLaws::law_at(const double s, const Vector3 &curvature) const
  {
    const std::shared_ptr<const SectionLaws> laws = laws_at(s);
    LawRestraints own = restraints;
    own.warping_growth = warping_growth(s);
    return laws->restrained(is_classical ? laws->classical_at(curvature) : laws->at(curvature),
                            own);
  }

  const PlasticSection::Station &
  BeamLaws::station_at(const double s, const Vector3 &curvature) const
  {
    LawRestraints own = restraints;
    own.warping_growth = warping_growth(s);
    return typical->plastic().station(laws_at(s)->classical_at(curvature), own);
  }

  double
  BeamLaws::warping_growth(const double s) const
  {
    // Flanges that are h apart bend sideways by h phi / 2, whose second derivative is h (phi'' + 2
    // h' phi' / h) / 2 (Kitipornchai and Trahair, 1972). For any open section, h^2 stands for I_w
    // over the smaller second moment. The amplitude is f = alpha phi', so the growth is the
    // logarithmic derivative of h^2 / alpha.
    if (!taper || typical->strains.beam_strains.n_modes == 3)
      return 0;
    const MatrixXd U = typical->strains.beam_strains.classical_with_warping();
    const auto ratio_of = [&](const Section &own)
    {
      const MatrixXd K = U.transpose() * with_own_modes(own)->at({}).tangent_at_rest * U;
      const double alpha = -K(6, 5) / K(6, 6);
      return alpha * K(7, 7) / std::min(K(3, 3), K(4, 4));
    };
    constexpr double step = 1e-4;
    const double before = taper->interpolate(s / length - step, ratio_of);
    const double after = taper->interpolate(s / length + step, ratio_of);
    return (after - before) / (step * length * (after + before));
  }

  MatrixXd
  BeamLaws::mode_products(const double s) const
  {
    if (!taper)
      return typical->mode_products;
    return taper->interpolate(s / length, [&](const Section &own)
                              { return MatrixXd(with_own_modes(own)->mode_products); });
  }

  MatrixXd
  BeamLaws::mass_products(const double s, const Vector3 &curvature) const
  {
    MatrixXd products =
      !taper ? typical->mass_products(curvature) :
               taper->interpolate(s / length, [&](const Section &own)
                                  { return with_own_modes(own)->mass_products(curvature); });
    products(0, 0) += added_mass;
    return products;
  }

  BeamLaws::FreeState
  BeamLaws::free_state(const SectionLaw &law,
                       const double s,
                       const double inside,
                       const Heating &heating,
                       const double constant_factor) const
  {
    FreeState state{VectorXd::Zero(law.strains.beam_strains.size())};
    for (const Heating::Term &term : heating.terms)
      for (unsigned int mode = 0; mode < 3; ++mode)
        if (const double factor =
              term.share_at(s, inside) * (mode == 0 ? term.rise : term.gradient[mode - 1]);
            factor != 0)
        {
          const ThermalResponse &response =
            laws_at(s)->thermal_response(law.curvature, mode, term.profile, section_at(s).origin);
          state.responses.emplace_back(factor, &response);
          state.strains += factor * response.free_strains;
        }
    if (!state.responses.empty())
      state.strains = law.as_free_strains(state.strains);
    if (pretension != 0)
      state.strains -= constant_factor * pretension * law.strains_per_axial_force();
    return state;
  }
} // namespace Tenon::internal
