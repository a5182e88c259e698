#include "material/fibre_material.h"
#include "section/plastic/residual_stress.h"
#include "section/plastic/trial_states.h"

#include <numbers>

namespace Tenon::internal
{
  TrialPoints::TrialPoints(const SectionLaws &laws,
                           const std::vector<SectionMesh::Place> &places,
                           MatrixXd given)
    : stresses(given.rows(), given.cols())
    , strains(std::move(given))
    , residual_stresses(VectorXd::Zero(length_of(places)))
    , limits(length_of(places))
  {
    // A plugin's material need not tell its yield stress, and then any that metals have will do.
    constexpr double usual_yield_strain = 2e-3;
    const SectionMesh &mesh = *laws.strains.mesh;
    std::map<const SectionMesh::Region *, Eigen::Matrix3d> moduli;
    for (const auto &region : mesh.regions)
      moduli[region.get()] = FibreMaterial::moduli_of(*region->material);
    const Eigen::Vector3d scales(1, std::numbers::sqrt3, std::numbers::sqrt3);
    for (Index i = 0; i < size(); ++i)
    {
      const SectionMesh::Region &region = *mesh.cells[mesh.cell_at(places[i])].region;
      stresses.middleRows<3>(3 * i) =
        scales.asDiagonal() * moduli[&region].lazyProduct(strains.middleRows<3>(3 * i));
      strains.middleRows<2>(3 * i + 1) /= std::numbers::sqrt3;
      limits[i] =
        region.inelastic ?
          region.inelastic->yield_stress().value_or(usual_yield_strain * region.axial_modulus) :
          std::numeric_limits<double>::infinity();
      if (laws.residual_stress)
        residual_stresses[i] = laws.residual_stress->at(
          region, mesh.patches[places[i].patch].evaluate(places[i].parameters).position);
    }
  }

  TrialDirections::TrialDirections(const YieldCoordinates &coordinates)
    : coordinates(coordinates)
    , engine(static_cast<std::uint32_t>(coordinates.n_primary))
  {
  }

  double
  TrialDirections::uniform()
  {
    // The distributions of the standard library differ from one to the next.
    return std::ldexp(static_cast<double>(engine()), -32);
  }

  VectorXd
  TrialDirections::next()
  {
    const Index n = coordinates.n_primary;
    if (n_drawn < n)
      return VectorXd::Unit(n, n_drawn++);

    // Half of the mixtures are of the axial force and one or both bending moments alone.
    const double kind = uniform();
    VectorXd direction(n);
    for (Index k = 0; k < n; ++k)
    {
      const bool is_in =
        k >= 3 ? kind > 0.5 && uniform() < 0.5 :
                 k == 0 || (kind > 0.5 ? uniform() < 0.7 : kind > 0.35 || (kind < 0.2) == (k == 2));
      direction[k] = is_in ? 2 * uniform() - 1 : 0;
    }
    return direction.normalized();
  }
} // namespace Tenon::internal
