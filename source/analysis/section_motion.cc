#include "analysis/section_motion.h"
#include "base/collective.h"
#include "section/section_law.h"

namespace Tenon::internal
{
  std::vector<SectionMotion>
  section_motions(const Structure &structure,
                  const PlacedBody &placed,
                  const State &state,
                  const std::vector<double> &arc_lengths)
  {
    std::vector<SectionIntegrals> integrals;
    const auto integrate = [&]
    { integrals = placed.as_member().integrate_sections(arc_lengths, state.values_of(placed)); };
    if (structure.model.members[placed.part].body_type().is_distributed())
    {
      collectively(structure.communicator, integrate);
      static_assert(sizeof(SectionIntegrals) == 10 * sizeof(double));
      MPI_Allreduce(MPI_IN_PLACE, integrals.data(), static_cast<int>(10 * integrals.size()),
                    MPI_DOUBLE, MPI_SUM, structure.communicator);
    }
    else
      integrate();

    const Eigen::Matrix3d fit = structure.geometries[placed.part]
                                  .section->laws->mode_products.topLeftCorner<3, 3>()
                                  .inverse();
    std::vector<SectionMotion> motions;
    for (const auto &[moments, bimoment] : integrals)
    {
      Eigen::Matrix3d columns;
      columns << to_eigen(moments[0]), to_eigen(moments[1]), to_eigen(moments[2]);
      motions.push_back({columns * fit, bimoment});
    }
    return motions;
  }
} // namespace Tenon::internal
