#include "section/plastic/plastic_section.h"
#include "section/plastic/residual_stress.h"

#include <numbers>

namespace Tenon::internal
{
  YieldGauge::YieldGauge(const YieldCoordinates &coordinates,
                         const std::vector<SectionMesh::Place> &probes,
                         const ResidualStress *residual_stress)
    : stresses(coordinates.fibre_strains(probes))
    , at_rest(VectorXd::Zero(stresses.rows()))
    , bounds(VectorXd::Zero(stresses.cols()))
  {
    const Eigen::Vector3d scales(1, std::numbers::sqrt3, std::numbers::sqrt3);
    for (Index i = 0; i < length_of(probes); ++i)
    {
      const SectionMesh::Cell point = coordinates.law.strains.mesh->sample(probes[i]);
      const double limit =
        point.region->inelastic->yield_stress().value_or(std::numeric_limits<double>::infinity());
      const Eigen::Matrix3d moduli =
        scales.asDiagonal() * FibreMaterial::moduli_of(*point.region->material) / limit;
      stresses.middleRows<3>(3 * i) = moduli * stresses.middleRows<3>(3 * i);
      bounds = bounds.cwiseMax(stresses.middleRows<3>(3 * i).colwise().norm().transpose());
      if (residual_stress != nullptr)
        at_rest[3 * i] = residual_stress->at(*point.region, point.points[0].position) / limit;
    }
    bound_at_rest = at_rest.lpNorm<Eigen::Infinity>();
  }

  double
  YieldGauge::utilization(const MatrixXd &states, double least) const
  {
    thread_local VectorXd all;
    for (const auto state : states.colwise())
      if (bound_at_rest + bounds.dot(state.cwiseAbs()) > least)
      {
        (all = at_rest).noalias() += stresses * state;
        least = std::max(least, std::sqrt(Eigen::Matrix3Xd::Map(all.data(), 3, all.size() / 3)
                                            .colwise()
                                            .squaredNorm()
                                            .maxCoeff()));
      }
    return least;
  }

  PlasticSection::Station::Station(const PlasticSection &section,
                                   const SectionLaw &law,
                                   const LawRestraints &restraints)
    : coordinates(law, restraints, &section.plain)
    , gauge(coordinates, section.probes, section.laws.residual_stress.get())
    , section(section)
  {
  }

  const FibreLaw &
  PlasticSection::Station::fibres() const
  {
    const std::lock_guard lock(section.mutex);
    if (!law)
      law = std::make_unique<FibreLaw>(
        coordinates,
        section.rule ? *section.rule : section.rule.emplace(section.laws, section.plain),
        section.probes, section.laws.residual_stress.get());
    return *law;
  }

  PlasticSection::PlasticSection(const SectionLaws &laws)
    : laws(laws)
    , plain(laws.classical_at({}), {}, nullptr)
    , probes(find_yield_probes(laws, plain))
  {
  }

  const PlasticSection::Station &
  PlasticSection::station(const SectionLaw &law, const LawRestraints &restraints) const
  {
    const std::lock_guard lock(mutex);
    return stations
      .try_emplace(
        {&law, restraints.holds_shear, restraints.holds_warping_shear, restraints.warping_growth},
        *this, law, restraints)
      .first->second;
  }
} // namespace Tenon::internal
