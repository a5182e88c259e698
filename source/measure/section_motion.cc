#include "base/collective.h"
#include "body/beam/beam.h"
#include "measure/section_motion.h"
#include "section/law/section_law.h"

namespace Tenon::internal
{
  std::vector<SectionMotion>
  section_motions(const Structure &structure,
                  const PlacedBody &placed,
                  const State &state,
                  const std::vector<double> &arc_lengths,
                  const Bimoments bimoments)
  {
    std::vector<SectionIntegrals> integrals;
    const auto integrate = [&]
    { integrals = placed.as_member().integrate_sections(arc_lengths, state.values_of(placed)); };
    const auto *beam = dynamic_cast<const Beam *>(&*placed.body);
    if (beam != nullptr)
      integrals = bimoments == Bimoments::needed ?
                    beam->integrate_sections(arc_lengths, state.values_of(placed)) :
                    beam->integrate_displacements(arc_lengths, state.values_of(placed));
    else if (structure.model.members[placed.part].body_type().is_distributed())
    {
      collectively(structure.communicator, integrate);
      static_assert(sizeof(SectionIntegrals) == 10 * sizeof(double));
      MPI_Allreduce(MPI_IN_PLACE, integrals.data(), static_cast<int>(10 * integrals.size()),
                    MPI_DOUBLE, MPI_SUM, structure.communicator);
    }
    else
      integrate();

    // The least-squares fit u = sum of pi_a y_a, with pi = (1, zeta1, zeta2), solves sum over b of
    // (integral of pi_a pi_b) y_b = integral of pi_a u.
    const double magnification = state.magnification_of(placed);
    Eigen::Matrix3d fit = magnification * laws_of(*structure.geometries[placed.part].section)
                                            ->mode_products.topLeftCorner<3, 3>()
                                            .inverse();
    std::vector<SectionMotion> motions;
    motions.reserve(integrals.size());
    for (const auto &[moments, bimoment] : integrals)
    {
      if (beam != nullptr && beam->section_laws().is_tapered())
        fit = magnification * beam->section_laws()
                                .mode_products(arc_lengths[motions.size()])
                                .topLeftCorner<3, 3>()
                                .inverse();
      SectionMotion &motion =
        motions.emplace_back(SectionMotion{Eigen::Matrix3d::Zero(), magnification * bimoment});
      for (Index b = 0; b < 3; ++b)
        for (unsigned int d = 0; d < 3; ++d)
          motion.change(d, b) =
            moments[0][d] * fit(0, b) + moments[1][d] * fit(1, b) + moments[2][d] * fit(2, b);
    }
    return motions;
  }
} // namespace Tenon::internal
