#include <tenon/base/exceptions.h>

#include "section/law/extra_modes.h"
#include "section/law/free_section.h"
#include "section/law/given_law.h"
#include "section/law/isotropic_law.h"
#include "section/law/problem_pool.h"
#include "section/law/section_law.h"
#include "section/plastic/plastic_section.h"

#include <fmt/format.h>

#include <deque>
#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// The points of the outline that reach furthest in each of 16 directions.
    std::vector<dealii::Point<2>>
    find_outermost_points(const SectionMesh &mesh)
    {
      constexpr unsigned int n = 16;
      std::vector<dealii::Point<2>> samples;
      for (const auto &[patch, side] : mesh.outline)
        for (unsigned int i = 0; i <= n; ++i)
          samples.push_back(mesh.patches[patch].evaluate_on_side(side, 1. * i / n).position);

      std::vector<dealii::Point<2>> outermost;
      for (unsigned int i = 0; i < n; ++i)
      {
        const double angle = 2 * std::numbers::pi * (i + 0.5) / n;
        const dealii::Point<2> direction(std::cos(angle), std::sin(angle));
        const dealii::Point<2> furthest =
          std::ranges::max(samples, {}, [&](const dealii::Point<2> &p) { return p * direction; });
        if (outermost.empty() || outermost.back() != furthest)
          outermost.push_back(furthest);
      }
      return outermost;
    }

    std::array<MatrixXd, 3>
    integrate_density_moments(const SectionStrains &section)
    {
      std::array<MatrixXd, 3> moments;
      moments.fill(MatrixXd::Zero(section.beam_strains.n_modes, section.beam_strains.n_modes));
      for (unsigned int p = 0; p < section.mesh->patches.size(); ++p)
      {
        const PatchGrid grid(*section.mesh, p);
        const double density = std::max(grid.region->filling.material->density, 0.);
        const MatrixXd modes = section.modes_on(grid);
        for (Index c = 0; c < 3; ++c)
        {
          const MatrixXd weighted =
            modes.array().colwise() * (flattened(grid.area) * modes.col(c).array());
          moments[c] += density * modes.transpose().lazyProduct(weighted);
        }
      }
      return moments;
    }

    /// See SectionLaws::gradient_stiffness.
    MatrixXd
    in_plane_gradient_stiffness(const SectionStrains &section)
    {
      double shear_rigidity = 0;
      for (const SectionMesh::Cell &cell : section.mesh->cells)
        shear_rigidity += cell.region->shear_modulus * cell.area();

      // Each row gives one component dE_ab/ds = (y_a . y_b' + y_b . y_a') / 2 from the beam
      // strains.
      const BeamStrains &strains = section.beam_strains;
      MatrixXd rates = MatrixXd::Zero(4, strains.size());
      for (const Index a : {1, 2})
        for (const Index b : {1, 2})
          for (const auto &[i, j] : {std::pair(a, b), std::pair(b, a)})
            rates(2 * a + b - 3,
                  strains.between(BeamStrains::director(i), strains.derivative(j))) += 0.5;
      return 2 * shear_rigidity * rates.transpose() * rates;
    }

    /// See SectionLaws::link_shear. It is a pure shear in the principal axes, in proportion to the
    /// difference of the principal second moments.
    VectorXd
    shear_between_principal_axes(const BeamStrains &strains, const MatrixXd &products)
    {
      const Eigen::Matrix2d I = products.block<2, 2>(1, 1) - products.block<2, 1>(1, 0) *
                                                               products.block<1, 2>(0, 1) /
                                                               products(0, 0);
      VectorXd e = VectorXd::Zero(strains.size());
      e[strains.between(0, 0)] = -I(0, 1) / I.trace();
      e[strains.between(1, 1)] = I(0, 1) / I.trace();
      e[strains.between(0, 1)] = (I(0, 0) - I(1, 1)) / I.trace();
      constexpr double negligible_difference = 1e-6;
      return e.norm() > negligible_difference ? e : VectorXd();
    }

    /// Keep a table alive until later ones have filled the room.
    void
    keep_for_a_while(std::shared_ptr<const ProbeTable> table)
    {
      constexpr std::size_t most_numbers = 2000000;
      static std::mutex mutex;
      static std::deque<std::shared_ptr<const ProbeTable>> kept;
      static std::size_t n_numbers = 0;
      const std::lock_guard lock(mutex);
      n_numbers += kept.emplace_back(std::move(table))->n_numbers();
      for (; n_numbers > most_numbers && kept.size() > 1; kept.pop_front())
        n_numbers -= kept.front()->n_numbers();
    }
  } // namespace

  SectionLaws::SectionLaws(SectionStrains section_strains,
                           std::shared_ptr<const GivenLaw> given,
                           std::shared_ptr<const ResidualStress> residual_stress)
    : strains(std::move(section_strains))
    , given(std::move(given))
    , residual_stress(std::move(residual_stress))
    , mode_products(strains.nodal_modes().transpose() * strains.weighted_modes())
    , outermost_points(find_outermost_points(*strains.mesh))
    , principal_radii(strains.mesh->principal_gyration_radii())
    , gyration_radius(std::hypot(principal_radii[0], principal_radii[1]))
    , gradient_stiffness(in_plane_gradient_stiffness(strains))
    , link_shear(shear_between_principal_axes(strains.beam_strains, mode_products))
  {
  }

  SectionLaws::~SectionLaws() = default;

  void
  SectionLaws::require_axis_within(const double n_radii) const
  {
    const double distance = mode_products.block<2, 1>(1, 0).norm() / mode_products(0, 0);
    if (distance > n_radii * gyration_radius)
      throw InputError(fmt::format(
        "the section lies {:.4g} from its axis, over {} times its radius of gyration, where "
        "round-off spoils the results. Set \"Origin = centroid\", and move members by Offsets.",
        distance, n_radii));
  }

  void
  SectionLaws::update_density_moments() const
  {
    // A program may set a density after it has made the section, so the densities are compared at
    // each call.
    std::vector<double> present;
    for (const auto &region : strains.mesh->regions)
      present.push_back(region->filling.material->density);
    if (std::exchange(densities, present) == present)
      return;
    density_moments = integrate_density_moments(strains);
    if (given && given->mass_products)
      density_moments[0].topLeftCorner<3, 3>() = *given->mass_products;
  }

  VectorXd
  SectionLaws::masses(const Vector3 &curvature) const
  {
    const std::lock_guard lock(laws_mutex);
    update_density_moments();
    return density_moments[0].leftCols<3>() * Eigen::Vector3d(1, -curvature[1], curvature[0]);
  }

  MatrixXd
  SectionLaws::mass_products(const Vector3 &curvature) const
  {
    // The volume per area and length is SectionStrains::fibre_stretch(), which is linear in zeta.
    const std::lock_guard lock(laws_mutex);
    update_density_moments();
    return density_moments[0] - curvature[1] * density_moments[1] +
           curvature[0] * density_moments[2];
  }

  std::shared_ptr<const SectionLaws>
  SectionLaws::with_extra_modes(const unsigned int n) const
  {
    const std::lock_guard lock(laws_mutex);
    std::shared_ptr<const SectionLaws> &richer = richer_laws[n];
    if (!richer)
    {
      auto made = std::make_shared<SectionLaws>(
        SectionStrains(strains.mesh, strains.enhancement, find_extra_modes(*this, n)), given,
        residual_stress);
      made->can_distort = n > 2;
      richer = std::move(made);
    }
    return richer;
  }

  const std::vector<SectionMesh::Cell> &
  SectionLaws::probes() const
  {
    const std::lock_guard lock(laws_mutex);
    const SectionMesh &mesh = *strains.mesh;
    while (probe_cells.size() < mesh.cells.size())
    {
      const unsigned int n = n_probe_intervals(mesh);
      SectionMesh::Cell cell = {};
      for (const SectionMesh::Place &place : mesh.lattice_on_cell(probe_cells.size(), n))
      {
        SectionMesh::Cell single = mesh.sample(place);
        cell.region = single.region;
        cell.nodes = std::move(single.nodes);
        cell.points.push_back(std::move(single.points[0]));
      }
      probe_cells.push_back(std::move(cell));
    }
    return probe_cells;
  }

  const PlasticSection &
  SectionLaws::plastic() const
  {
    const std::lock_guard lock(laws_mutex);
    if (!plastic_section)
      plastic_section = std::make_unique<PlasticSection>(*this);
    return *plastic_section;
  }

  const SectionLaw &
  SectionLaws::at(const Vector3 &curvature) const
  {
    // Curvatures that differ by round-off share a law.
    const double resolution = 1e-12 / gyration_radius;
    std::array<long, 3> key{};
    Vector3 rounded;
    for (unsigned int d = 0; d < 3; ++d)
    {
      key[d] = std::lround(curvature[d] / resolution);
      rounded[d] = static_cast<double>(key[d]) * resolution;
    }

    const std::lock_guard lock(laws_mutex);
    auto law = laws.find(key);
    if (law == laws.end())
    {
      law = laws.emplace(key, make_law(rounded)).first;
      if (given)
        given->impose_on(law->second, make_law({}).tangent_at_rest);
      find_root(law->second);
    }
    return law->second;
  }

  const SectionLaw &
  SectionLaws::restrained(const SectionLaw &law, const LawRestraints &restraints) const
  {
    if (!restraints.is_any())
      return law;
    const std::lock_guard lock(laws_mutex);
    const auto [found, is_new] = restrained_laws.try_emplace({&law, restraints}, law);
    if (is_new)
    {
      restraints.apply_to(found->second);
      find_root(found->second);
    }
    return found->second;
  }

  const ThermalResponse &
  SectionLaws::thermal_response(const Vector3 &curvature,
                                const unsigned int mode,
                                const std::shared_ptr<const TemperatureProfile> &profile,
                                const dealii::Point<2> &origin) const
  {
    const SectionLaw &law = at(curvature);
    ThermalKey key(&law, mode, mode == 0 ? profile : nullptr, {});
    for (const auto &region : strains.mesh->regions)
      std::get<3>(key).push_back(region->filling.material->thermal_expansion);
    const auto pattern = [mode, profile, origin](const dealii::Point<2> &zeta) {
      return mode > 0 ? zeta[mode - 1] : profile ? (*profile)(origin + zeta) : 1;
    };
    const std::lock_guard lock(laws_mutex);
    return thermal_responses.try_emplace(key, law, pattern, mode > 0 || !profile).first->second;
  }

  SectionLaw
  SectionLaws::make_law(const Vector3 &curvature) const
  {
    if (curvature.norm() == 0 && IsotropicLaw::applies_to(strains))
      return SectionLaw(strains);

    const SectionMesh &mesh = *strains.mesh;
    if (!added_compliance)
      added_compliance =
        mesh.is_linear() &&
            std::ranges::any_of(mesh.regions, [](const auto &region)
                                { return !region->filling.material->is_isotropic(); }) ?
          flexure_compliance(mesh) :
          MatrixXd();
    if (!pool && !mesh.is_linear())
      pool = std::make_unique<ProblemPool>(strains);
    SectionLaw law(strains, problem ? *problem : problem.emplace(strains), curvature,
                   *added_compliance, pool.get());

    // The problem is large. It is worth keeping only where many curvatures follow each other.
    constexpr std::size_t few_laws = 2;
    if (laws.size() < few_laws)
      problem.reset();
    return law;
  }

  const SectionLaw &
  SectionLaws::classical_at(const Vector3 &curvature) const
  {
    const SectionLaw &of_directors = at(curvature);
    const std::lock_guard lock(laws_mutex);
    const auto [law, is_new] = classical_laws.try_emplace(&of_directors, of_directors);
    if (is_new)
    {
      law->second.make_classical(mode_products);
      if (given)
        GivenLaw::straighten(law->second, mode_products);
      find_root(law->second);
    }
    return law->second;
  }

  void
  SectionLaws::find_root(SectionLaw &law) const
  {
    // root_of() needs rows of one unit. The derivative of a director has the unit 1 / length and
    // the other vectors have none, so the radius of gyration scales each such factor.
    const BeamStrains &beam = strains.beam_strains;
    VectorXd units(beam.size());
    for (Index k = 0; k < units.size(); ++k)
      units[k] =
        std::pow(gyration_radius, std::ranges::count_if(beam.pairs[k], [&](const Index i)
                                                        { return i > beam.derivative(0); }));
    law.spread_root = beam.spread(units.asDiagonal() *
                                  root_of(units.cwiseInverse().asDiagonal() * law.tangent_at_rest *
                                          units.cwiseInverse().asDiagonal()));
  }

  std::shared_ptr<const ProbeTable>
  SectionLaws::probe_table() const
  {
    const std::lock_guard lock(laws_mutex);
    const SectionMesh &mesh = *strains.mesh;
    const Index per_side = n_probe_intervals(mesh) + 1;
    constexpr Index most_entries = 4000000;
    if (!mesh.is_linear() ||
        5 * length_of(mesh.cells) * per_side * per_side * strains.beam_strains.size() >
          most_entries)
      return nullptr;
    std::shared_ptr<const ProbeTable> table = last_probe_table.lock();
    if (!table)
    {
      const SectionLaw &law = at({});
      last_probe_table = table = std::make_shared<ProbeTable>(
        law.isotropic ? law.isotropic->probe_table() : tabulate_probes(law, probes()));
      keep_for_a_while(table);
    }
    return table;
  }
} // namespace Tenon::internal
