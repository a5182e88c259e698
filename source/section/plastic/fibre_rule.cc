#include "algebra/sparse_fit.h"
#include "section/plastic/fibre_rule.h"

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// The largest error that a rule may have in the plastic work, and so in a limit load.
    constexpr double allowed_work_error = 4e-3;

    /// Against an error in the work of a mixed state, these are the weights of one in a pure state,
    /// in any other resultant, and in the elastic stiffness.
    constexpr double weight_of_pure_states = 4;
    constexpr double weight_of_resultants = 0.15;
    constexpr double weight_of_stiffness = 0.5;
    constexpr double weight_of_second_order = 0.03;

    constexpr Index n_mixed_states = 200;
    constexpr std::size_t most_candidates = 1500;
    constexpr std::size_t most_fibres = 400;

    /// The integrands that a rule must get right, each scaled so that its error is a relative one.
    class Integrands
    {
    public:
      Integrands(const YieldCoordinates &coordinates,
                 const PlasticWarping &warping,
                 const TrialPoints &points,
                 const SectionLattice &lattice)
        : points(points)
        , n_primary(coordinates.n_primary)
      {
        choose_states(coordinates, warping, lattice);
        const Index m = points.strains.cols();
        scales = VectorXd::Ones(n_states() * (1 + n_primary) + m * (m + 1) / 2);
        totals = VectorXd::Zero(scales.size());
        for (Index i = 0; i < points.size(); ++i)
          add(i, lattice.areas[i], totals);

        for (Index t = 0; t < n_states(); ++t)
        {
          const double size = totals.segment(n_states() + t * n_primary, n_primary).norm();
          scales[t] = (t < n_states() - n_mixed_states ? weight_of_pure_states : 1) / totals[t];
          scales.segment(n_states() + t * n_primary, n_primary)
            .setConstant(weight_of_resultants / size);
        }
        const auto weight_of = [&](const Index k) {
          return k < n_primary ? 1 : k < coordinates.size() ? weight_of_second_order : 0.1;
        };
        const Index first = n_states() * (1 + n_primary);
        const auto square_of = [&](const Index k) { return totals[first + k * (k + 3) / 2]; };
        for (Index k = 0, row = first; k < m; ++k)
          for (Index l = 0; l <= k; ++l)
            scales[row++] = weight_of_stiffness * std::min(weight_of(k), weight_of(l)) /
                            std::sqrt(square_of(k) * square_of(l));
      }

      Index
      n_states() const
      {
        return states.cols();
      }

      /// Add a point's values without their scales: the work in each state, the primary resultants
      /// in each, and the stiffness.
      void
      add(const Index point, const double area, Eigen::Ref<VectorXd> sums) const
      {
        const MatrixXd B = points.strains.middleRows<3>(3 * point);
        const MatrixXd C = points.stresses.middleRows<3>(3 * point);
        Eigen::Matrix3Xd stresses = C * states;
        stresses.row(0).array() += points.residual_stresses[point];
        for (auto stress : stresses.colwise())
          stress *= area * std::min(1., points.limits[point] / stress.norm());
        sums.head(n_states()) += stresses.cwiseProduct(B * states).colwise().sum().transpose();
        MatrixXd::Map(&sums[n_states()], n_primary, n_states()).noalias() +=
          B.leftCols(n_primary).transpose() * stresses;
        for (Index k = 0, row = n_states() * (1 + n_primary); k < B.cols(); ++k)
          for (Index l = 0; l <= k; ++l)
            sums[row++] += area * B.col(k).dot(C.col(l));
      }

      VectorXd scales;
      VectorXd totals;

    private:
      void
      choose_states(const YieldCoordinates &coordinates,
                    const PlasticWarping &warping,
                    const SectionLattice &lattice)
      {
        // A depth is the root mean square of the elastic stress over the yield stress.
        const std::array depths = {0.8, -1.15, 1.6, -2.3, 3.3, -5.8, 20.};
        const VectorXd weights = (as_vector(lattice.areas) / as_vector(lattice.areas).sum())
                                   .cwiseSqrt()
                                   .cwiseQuotient(points.limits);
        const MatrixXd relative = weights.transpose().replicate<3, 1>().reshaped().asDiagonal() *
                                  points.stresses.leftCols(n_primary);
        const MatrixXd squares = relative.transpose() * relative;

        TrialDirections directions(coordinates);
        states.setZero(points.strains.cols(), n_primary * length_of(depths) + n_mixed_states);
        Index t = 0;
        const auto add_state = [&](const VectorXd &direction, const double depth)
        {
          states.col(t).head(n_primary) =
            depth / std::sqrt(direction.dot(squares * direction)) * direction;
          const double share =
            std::min(std::abs(depth) / 5, 1.) * (0.5 + 0.7 * directions.uniform());
          for (Index j = 0; j < warping.shapes.cols(); ++j)
            states(coordinates.size() + j, t) = share * states(warping.sources[j], t);
          ++t;
        };
        for (Index k = 0; k < n_primary; ++k)
        {
          const VectorXd direction = directions.next();
          for (const double depth : depths)
            add_state(direction, depth);
        }
        while (t < n_states())
        {
          const VectorXd direction = directions.next();
          add_state(direction, 0.7 * std::pow(40, std::pow(directions.uniform(), 1.5)));
        }
      }

      const TrialPoints &points;
      Index n_primary;

      /// A column of coordinates and amplitudes of plastic warping for each state.
      MatrixXd states;
    };
  } // namespace

  FibreRule::FibreRule(const SectionLaws &laws, const YieldCoordinates &coordinates)
  {
    const SectionMesh &mesh = *laws.strains.mesh;
    const SectionLattice lattice(mesh);
    const MatrixXd elastic = coordinates.fibre_strains(lattice.places);
    warping = std::make_shared<PlasticWarping>(coordinates, lattice,
                                               TrialPoints(laws, lattice.places, elastic));
    MatrixXd strains(elastic.rows(), elastic.cols() + warping->shapes.cols());
    strains << elastic, warping->fibre_strains(mesh, lattice.places);
    const TrialPoints points(laws, lattice.places, std::move(strains));
    const Integrands integrands(coordinates, *warping, points, lattice);

    // A fine lattice is thinned evenly, by steps of the golden ratio.
    std::vector<std::vector<Index>> groups = lattice.mirror_groups();
    const double kept_share =
      static_cast<double>(most_candidates) / static_cast<double>(groups.size());
    std::erase_if(groups, [&, phase = 0.](const auto &) mutable
                  { return (phase = std::fmod(phase + std::numbers::phi, 1)) > kept_share; });
    MatrixXd candidates = MatrixXd::Zero(integrands.totals.size(), length_of(groups));
    for (Index c = 0; c < candidates.cols(); ++c)
      for (const Index i : groups[c])
        integrands.add(i, lattice.areas[i], candidates.col(c));
    candidates.array().colwise() *= integrands.scales.array();

    const std::size_t most_groups = most_fibres / groups[0].size();
    const SparseFit fit = fit_sparsely(
      candidates, integrands.totals.cwiseProduct(integrands.scales),
      [&](const VectorXd &misfit, const std::size_t n)
      {
        return misfit.head(integrands.n_states()).lpNorm<Eigen::Infinity>() < allowed_work_error ||
               n >= most_groups;
      });
    for (Index k = 0; k < fit.weights.size(); ++k)
      for (const Index i : groups[fit.columns[k]])
      {
        places.push_back(lattice.places[i]);
        weights.push_back(fit.weights[k] * lattice.areas[i] /
                          mesh.sample(places.back()).points[0].area);
      }
  }

  std::vector<SectionMesh::Place>
  find_yield_probes(const SectionLaws &laws, const YieldCoordinates &coordinates)
  {
    constexpr unsigned int n_directions = 600;
    constexpr double tolerance = 2e-3;
    const SectionMesh &mesh = *laws.strains.mesh;
    std::vector<SectionMesh::Place> places;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (mesh.cells[c].region->inelastic)
        std::ranges::copy(
          mesh.lattice_on_cell(c, mesh.cells.size() < 50 ? 6 : n_probe_intervals(mesh)),
          std::back_inserter(places));
    const TrialPoints points(laws, places,
                             coordinates.fibre_strains(places).leftCols(coordinates.n_primary));
    const Eigen::ArrayXd room =
      points.limits.array().square() - points.residual_stresses.array().square();

    TrialDirections directions(coordinates);
    std::vector<Index> chosen;
    for (unsigned int t = 0; t < n_directions; ++t)
    {
      const VectorXd all = points.stresses * directions.next();
      const auto stresses = Eigen::Matrix3Xd::Map(all.data(), 3, points.size());
      const Eigen::ArrayXd along =
        stresses.row(0).transpose().cwiseProduct(points.residual_stresses);
      const Eigen::ArrayXd root =
        (along.square() + room * stresses.colwise().squaredNorm().transpose().array()).sqrt();
      for (const double sign : {1., -1.})
      {
        // This is the inverse of the factor on the direction at which each point yields.
        const Eigen::ArrayXd urgency = (root + sign * along) / room;
        Index first = 0;
        const double largest = urgency.maxCoeff(&first);
        if (chosen.empty() || urgency(chosen).maxCoeff() <
                                (1 - (t < coordinates.n_primary ? 0.1 : 1) * tolerance) * largest)
          chosen.push_back(first);
      }
    }
    std::vector<SectionMesh::Place> probes;
    probes.reserve(chosen.size());
    for (const Index i : chosen)
      probes.push_back(places[i]);
    return probes;
  }
} // namespace Tenon::internal
