#include "material/response.h"
#include "section/plastic/fibre_law.h"
#include "section/plastic/residual_stress.h"

namespace Tenon::internal
{
  namespace
  {
    constexpr Index most_corners = 16;

    /// Let the fibres of a set flow to a state. Return whether any history has changed.
    bool
    advance_fibres(const FibreSet &set, const VectorXd &state, const double *before, double *after)
    {
      const VectorXd strains = set.strains * state;
      FibreMaterial::Relaxation relaxation;
      bool has_changed = false;
      for (Index i = 0; i < length_of(set.fibres); ++i)
        if (const auto &[material, elastic, initial, area, first] = set.fibres[i];
            material != nullptr && material->relax(strains.segment<3>(3 * i) + initial,
                                                   before + first, after + first, relaxation))
          has_changed =
            has_changed ||
            !std::equal(before + first, before + first + material->n_history, after + first);
      return has_changed;
    }
  } // namespace

  FibreLaw::FibreLaw(const YieldCoordinates &coordinates,
                     const FibreRule &rule,
                     const std::vector<SectionMesh::Place> &probe_places,
                     const ResidualStress *residual_stress)
    : coordinates(coordinates)
    , rule(rule)
    , residual_stress(residual_stress)
    , warping_amplitudes(
        MatrixXd::Identity(rule.warping->shapes.cols(), rule.warping->shapes.cols()))
  {
    for (const auto &region : coordinates.law.strains.mesh->regions)
    {
      materials[region.get()] = region->inelastic ? FibreMaterial::of(region->inelastic) : nullptr;
      moduli[region.get()] = FibreMaterial::moduli_of(*region->material);
    }
    carrying = points_at(rule.places);
    for (std::size_t i = 0; i < rule.weights.size(); ++i)
      carrying.fibres[i].area *= rule.weights[i];
    make_orthonormal();

    probes = points_at(probe_places);
    for (FibreSet::Fibre &probe : probes.fibres)
      probe.first_history += carrying.end_of_history;
    first_of_state = probes.end_of_history += carrying.end_of_history;
    place_of_count = first_of_state + 2 * size();
  }

  FibreSet
  FibreLaw::points_at(const std::vector<SectionMesh::Place> &places) const
  {
    const SectionMesh &mesh = *coordinates.law.strains.mesh;
    FibreSet set;
    set.strains.resize(3 * length_of(places), coordinates.size() + warping_amplitudes.cols());
    set.strains << coordinates.fibre_strains(places),
      rule.warping->fibre_strains(mesh, places) * warping_amplitudes;
    for (const SectionMesh::Place &place : places)
    {
      const SectionMesh::Cell point = mesh.sample(place);
      const dealii::Point<2> &zeta = point.points[0].position;
      const FibreMaterial *material = materials.at(point.region).get();
      set.fibres.push_back(
        {material, &moduli.at(point.region), Eigen::Vector3d::Zero(),
         point.points[0].area * SectionStrains::fibre_stretch(zeta, coordinates.law.curvature),
         set.end_of_history});
      if (material == nullptr)
        continue;
      set.end_of_history += material->n_history;
      if (residual_stress != nullptr)
        set.fibres.back().initial_strain =
          residual_stress->at(*point.region, zeta) * material->moduli.inverse().col(0);
    }
    return set;
  }

  void
  FibreLaw::make_orthonormal()
  {
    MatrixXd forces(carrying.strains.rows(), size());
    for (Index i = 0; const FibreSet::Fibre &fibre : carrying.fibres)
    {
      forces.middleRows<3>(i) =
        fibre.area * fibre.moduli->lazyProduct(carrying.strains.middleRows<3>(i));
      i += 3;
    }
    const MatrixXd stiffness = carrying.strains.transpose() * forces;

    // The primary coordinates come first, and so change least. One that the fibres hardly feel
    // stays elastic.
    constexpr double least_felt_share = 0.05;
    MatrixXd T = MatrixXd::Identity(size(), size());
    for (Index k = 0; k < size(); ++k)
    {
      T.col(k) -=
        T.leftCols(k).lazyProduct(T.leftCols(k).transpose().lazyProduct(stiffness.col(k)).eval());
      const double energy = T.col(k).dot(stiffness.lazyProduct(T.col(k)));
      T.col(k) *= energy > least_felt_share * (k < coordinates.size() ? 1 : stiffness(k, k)) ?
                    1 / std::sqrt(energy) :
                    0;
    }
    carrying.strains = carrying.strains * T;
    warping_amplitudes = T.bottomRightCorner(warping_amplitudes.rows(), warping_amplitudes.cols());
  }

  Index
  FibreLaw::n_history() const
  {
    return place_of_count + 1 + most_corners * size();
  }

  bool
  FibreLaw::respond(const Eigen::Ref<const VectorXd> &state,
                    const double *history,
                    Eigen::Ref<VectorXd> resultants,
                    MatrixXd &tangent) const
  {
    thread_local VectorXd values;
    thread_local RowMajorMatrix flowing;
    thread_local RowMajorMatrix softened;
    values.noalias() = carrying.strains * state;
    flowing.resizeLike(carrying.strains);
    softened.resizeLike(carrying.strains);

    // Each fibre's strain gives way to the force that it has shed.
    Index n_rows = 0;
    bool has_relaxed = false;
    FibreMaterial::Relaxation relaxation;
    for (Index i = 0; i < length_of(carrying.fibres); ++i)
    {
      const auto &[material, elastic, initial, area, first] = carrying.fibres[i];
      auto own = values.segment<3>(3 * i);
      if (material == nullptr ||
          !material->relax(own + initial, history + first, nullptr, relaxation))
      {
        own.setZero();
        continue;
      }
      has_relaxed = true;
      own = (1 - lasting_stiffness) * area * relaxation.stress;
      if (!relaxation.flows)
        continue;
      const Eigen::Matrix3d loss = (1 - lasting_stiffness) * area * relaxation.tangent;
      const auto B = carrying.strains.middleRows<3>(3 * i);
      flowing.middleRows<3>(n_rows) = B;
      for (Index c = 0; c < 3; ++c)
        softened.row(n_rows++) =
          loss(c, 0) * B.row(0) + loss(c, 1) * B.row(1) + loss(c, 2) * B.row(2);
    }
    resultants = state;
    if (has_relaxed)
      resultants.noalias() -= carrying.strains.transpose() * values;
    if (n_rows == 0)
      return false;
    tangent.setIdentity(size(), size());
    tangent.noalias() -= flowing.topRows(n_rows).transpose() * softened.topRows(n_rows);
    return true;
  }

  void
  FibreLaw::remember(const VectorXd &state,
                     const VectorXd &resultants,
                     const double *before,
                     double *after) const
  {
    const bool fibres_flow = advance_fibres(carrying, state, before, after);
    if (advance_fibres(probes, state, before, after) || fibres_flow)
      extend_path(state, after);
    VectorXd::Map(after + first_of_state, 2 * size()) << state, resultants;
  }

  void
  FibreLaw::extend_path(const VectorXd &state, double *history) const
  {
    auto n = static_cast<Index>(history[place_of_count]);
    auto corners = MatrixXd::Map(history + place_of_count + 1, size(), most_corners);
    if (n == most_corners)
    {
      MatrixXd all(size(), n + 2);
      all << VectorXd::Zero(size()), corners, state;
      const auto distances = [&](const Index first, const Index gap) {
        return (all.middleCols(first + gap, n) - all.middleCols(first, n)).colwise().norm().eval();
      };
      Index straightest = 0;
      (distances(0, 1) + distances(1, 1) - distances(0, 2)).minCoeff(&straightest);
      --n;
      corners.middleCols(straightest, n - straightest) =
        all.middleCols(straightest + 2, n - straightest);
    }
    corners.col(n) = state;
    history[place_of_count] = static_cast<double>(n + 1);
  }

  Eigen::Map<const VectorXd>
  FibreLaw::state_in(const double *history) const
  {
    return {history + first_of_state, size()};
  }

  Eigen::Map<const VectorXd>
  FibreLaw::resultants_in(const double *history) const
  {
    return {history + first_of_state + size(), size()};
  }

  bool
  FibreLaw::has_yielded(const double *history) const
  {
    return history[place_of_count] > 0;
  }

  Yielding
  FibreLaw::yielding(const double *history) const
  {
    Yielding sum;
    if (!has_yielded(history))
      return sum;
    for (const FibreSet *set : {&probes, &carrying})
      for (const FibreSet::Fibre &fibre : set->fibres)
        if (fibre.material != nullptr)
        {
          Yielding own = fibre.material->yielding(history + fibre.first_history);
          own.dissipated *= set == &carrying ? fibre.area : 0;
          sum.add(own);
        }
    return sum;
  }

  void
  FibreLaw::copy_path(const double *from, double *to) const
  {
    std::copy(from + place_of_count, from + n_history(), to + place_of_count);
  }

  std::vector<FibreLaw::PointState>
  FibreLaw::states_at(const FibreSet &points, const double *history) const
  {
    const auto n = static_cast<Index>(history[place_of_count]);
    MatrixXd states(size(), n + 2);
    states << MatrixXd::Map(history + place_of_count + 1, size(), n), state_in(history),
      resultants_in(history);
    states.rightCols<1>().tail(warping_amplitudes.cols()).setZero();
    const MatrixXd strains = points.strains * states;

    std::vector<PointState> found(points.fibres.size());
    std::vector<double> before;
    std::vector<double> after;
    for (Index i = 0; i < length_of(found); ++i)
    {
      const FibreSet::Fibre &point = points.fibres[i];
      found[i].strain = strains.block<3, 1>(3 * i, n) - strains.block<3, 1>(3 * i, n + 1);
      found[i].stress = *point.moduli * found[i].strain;
      if (point.material == nullptr)
        continue;
      after.assign(point.material->n_history, 0);
      FibreMaterial::Relaxation relaxation;
      for (Index k = 0; k <= n; ++k)
      {
        before = after;
        if (!point.material->relax(strains.block<3, 1>(3 * i, k) + point.initial_strain,
                                   before.data(), after.data(), relaxation))
          relaxation.stress.setZero();
      }
      found[i].stress -= relaxation.stress;
      found[i].von_mises = fibre_von_mises(
        *point.moduli * (strains.block<3, 1>(3 * i, n) + point.initial_strain) - relaxation.stress);

      // Flow keeps the volume, and the elastic strain contracts by E / 2 G - 1.
      const Eigen::Matrix3d &C = *point.moduli;
      found[i].lateral_strain =
        found[i].stress[0] * (1 / C(0, 0) - 0.5 / C(1, 1)) - relaxation.stress[0] / (2 * C(0, 0));
      found[i].plastic_strain = point.material->yielding(after.data()).plastic_strain;
    }
    return found;
  }
} // namespace Tenon::internal
