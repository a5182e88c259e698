#include <tenon/base/exceptions.h>

#include "body/beam/yielding_cell.h"

namespace Tenon::internal
{
  namespace
  {
    /// The polynomial that the projection drops, at the points. It is 1 at the start.
    VectorXd
    legendre_of(const UnitCell &unit)
    {
      const VectorXd values =
        VectorXd::Unit(unit.points.size(), 0) - unit.projections[1].matrix.col(0);
      return values / values[0];
    }

  } // namespace

  Index
  YieldingCell::n_stored_values(const FibreLaw &law, const Index n_points)
  {
    return (law.coordinates.size() + law.size()) * n_points + law.coordinates.n_primary;
  }

  std::array<MatrixXd, 2>
  YieldingCell::plastic_strains_in(const UnitCell &unit,
                                   const FibreLaw &law,
                                   const std::span<const double> stored)
  {
    const Index n = law.coordinates.n_primary;
    std::array<MatrixXd, 2> tables;
    tables.fill(MatrixXd::Map(stored.data(), law.coordinates.size(), unit.points.size()));
    tables[1].topRows(n) +=
      VectorXd::Map(&stored[n_stored_values(law, unit.points.size()) - n], n) *
      legendre_of(unit).transpose();
    return tables;
  }

  YieldingCell::YieldingCell(const BeamCell &cell,
                             std::vector<const FibreLaw *> point_laws,
                             const std::span<const double> history)
    : weights(cell.length() * cell.unit->weights)
    , laws(std::move(point_laws))
    , history(history)
    , n_coordinates(laws[0]->coordinates.size())
    , unit(*cell.unit)
  {
    AssertDimension(cell.n_elements, 1);
    AssertDimension(history.size(), block_size(*laws[0]) * cell.n_points());
    const VectorXd legendre = legendre_of(*cell.unit);
    const YieldCoordinates &first = laws[0]->coordinates;
    points.reserve(laws.size());
    for (Index q = 0; q < cell.n_points(); ++q)
      points.push_back(
        {legendre[q] * (laws[q] == laws[0] ?
                          MatrixXd(MatrixXd::Identity(n_coordinates, first.n_primary)) :
                          MatrixXd(laws[q]->coordinates.from_strains *
                                   first.to_strains.leftCols(first.n_primary)))});
  }

  const double *
  YieldingCell::history_at(const Index point) const
  {
    return &history[point * block_size(*laws[0])];
  }

  MatrixXd
  YieldingCell::coordinates_of(const MatrixXd &strains) const
  {
    MatrixXd table(n_coordinates, strains.cols());
    for (Index q = 0; q < table.cols(); ++q)
      table.col(q).noalias() = laws[q]->coordinates.from_strains * strains.col(q);
    return table;
  }

  MatrixXd
  YieldingCell::resultants_of(const MatrixXd &table) const
  {
    MatrixXd of_beam(laws[0]->coordinates.from_strains.cols(), table.cols());
    for (Index q = 0; q < table.cols(); ++q)
      of_beam.col(q).noalias() = laws[q]->coordinates.from_strains.transpose() * table.col(q);
    return of_beam;
  }

  MatrixXd
  YieldingCell::accepted_plastic_strains() const
  {
    return MatrixXd::Map(history.data(), block_size(*laws[0]), length_of(laws))
      .middleRows(laws[0]->n_history(), n_coordinates);
  }

  void
  YieldingCell::evaluate()
  {
    resultants.resizeLike(states);
    for (Index q = 0; q < states.cols(); ++q)
      points[q].flows =
        laws[q]->respond(states.col(q), history_at(q), resultants.col(q), points[q].tangent);
  }

  YieldingCell::Step
  YieldingCell::find_step(const MatrixXd &gaps)
  {
    const Index k = n_coordinates;
    const Index n_warping = states.rows() - k;
    MatrixXd stiffness = MatrixXd::Zero(amplitudes.size(), amplitudes.size());
    VectorXd forces = VectorXd::Zero(amplitudes.size());
    VectorXd own(k);
    for (Index q = 0; q < states.cols(); ++q)
    {
      Point &point = points[q];
      own = resultants.col(q).head(k);
      if (point.flows)
      {
        const auto across = point.tangent.topRightCorner(k, n_warping);
        point.warping_compliance =
          n_warping > 0 ? inverse_of(point.tangent.bottomRightCorner(n_warping, n_warping)) :
                          MatrixXd();
        const MatrixXd relief = across.lazyProduct(point.warping_compliance);
        point.condensed =
          point.tangent.topLeftCorner(k, k) - relief.lazyProduct(across.transpose());
        point.coupling.noalias() = point.condensed * point.enhancement;
        own += point.condensed.lazyProduct(gaps.col(q)) -
               relief.lazyProduct(resultants.col(q).tail(n_warping));
      }
      else
      {
        point.coupling = point.enhancement;
        own += gaps.col(q);
      }
      stiffness += weights[q] * point.enhancement.transpose().lazyProduct(point.coupling);
      forces += weights[q] * point.enhancement.transpose().lazyProduct(own);
    }

    Step step{MatrixXd(states.rows(), states.cols()), -factors.compute(stiffness).solve(forces)};
    for (Index q = 0; q < states.cols(); ++q)
    {
      const Point &point = points[q];
      auto change = step.states.col(q);
      change.head(k) = gaps.col(q) + point.enhancement.lazyProduct(step.amplitudes);
      change.tail(n_warping) = -resultants.col(q).tail(n_warping);
      if (point.flows)
        change.tail(n_warping) = point.warping_compliance.lazyProduct(
          (change.tail(n_warping) -
           point.tangent.bottomLeftCorner(n_warping, k).lazyProduct(change.head(k)))
            .eval());
    }
    return step;
  }

  double
  YieldingCell::slope_along(const Step &step) const
  {
    return resultants.cwiseProduct(step.states).colwise().sum().dot(weights);
  }

  void
  YieldingCell::search_along(const Step &step, const double first_slope)
  {
    // The slope rises from its first value, and may do so in a tiny part of the step. The search
    // ends once it is half as large.
    constexpr unsigned int most_trials = 40;
    const MatrixXd start = states;
    std::array<double, 2> bounds = {0, 1};
    std::array<double, 2> slopes = {first_slope, 0};
    double share = 1;
    for (unsigned int trial = 0;; ++trial)
    {
      states = start + share * step.states;
      evaluate();
      const double slope = slope_along(step);
      if (!(first_slope < 0) || std::abs(slope) <= -first_slope / 2 || (trial == 0 && slope < 0) ||
          trial == most_trials)
        break;
      bounds[slope < 0 ? 0 : 1] = share;
      slopes[slope < 0 ? 0 : 1] = slope;
      share =
        std::lerp(bounds[0], bounds[1], std::clamp(slopes[0] / (slopes[0] - slopes[1]), 0.1, 0.5));
    }
    amplitudes += share * step.amplitudes;
  }

  void
  YieldingCell::solve(const MatrixXd &strains, const std::span<double> stored)
  {
    // The energy that a step would release is the square of its error. The resultants include the
    // last step, so theirs is far smaller.
    constexpr double tolerance = 1e-14;
    constexpr unsigned int most_iterations = 60;
    const Index n_points = length_of(laws);
    AssertDimension(stored.size(), n_stored_values(*laws[0], n_points));
    auto stored_states =
      MatrixXd::Map(&stored[n_coordinates * n_points], laws[0]->size(), n_points);
    auto stored_amplitudes =
      VectorXd::Map(stored_states.data() + stored_states.size(), laws[0]->coordinates.n_primary);
    states = stored_states;
    amplitudes = stored_amplitudes;
    for (Index q = 0; q < n_points && stored_states.isZero(0); ++q)
      states.col(q) = laws[q]->state_in(history_at(q));

    // The first step follows the change of the strains along the tangent of the last solution.
    coordinates = coordinates_of(strains);
    std::vector<const YieldCoordinates *> sections;
    for (const FibreLaw *law : laws)
      sections.push_back(&law->coordinates);
    MatrixXd gaps = engineering.emplace(unit, std::move(sections), coordinates).strains -
                    states.topRows(n_coordinates);
    for (Index q = 0; q < n_points; ++q)
      gaps.col(q) += points[q].enhancement.lazyProduct(amplitudes);
    evaluate();
    Step step = find_step(gaps);
    search_along(step, 0);
    gaps.setZero();
    for (unsigned int iteration = 0;; ++iteration)
    {
      step = find_step(gaps);
      const double slope = slope_along(step);
      if (std::abs(slope) <= tolerance * resultants.colwise().squaredNorm().dot(weights) +
                               1e-24 * states.colwise().squaredNorm().dot(weights))
        break;
      if (iteration == most_iterations || !std::isfinite(slope))
        throw StepFailure("the sections of a yielding beam found no equilibrium");
      search_along(step, slope);
    }

    for (Index q = 0; q < n_points; ++q)
      resultants.col(q) +=
        points[q].flows ? VectorXd(points[q].tangent * step.states.col(q)) : step.states.col(q);
    stored_states = states += step.states;
    stored_amplitudes = amplitudes += step.amplitudes;
    const MatrixXd forces = resultants.topRows(n_coordinates) * weights.asDiagonal();
    plastic_strains =
      coordinates -
      engineering->forces(forces.reshaped().transpose()).reshaped(n_coordinates, n_points) *
        weights.cwiseInverse().asDiagonal();
    MatrixXd::Map(stored.data(), n_coordinates, n_points) = plastic_strains;
  }

  void
  YieldingCell::remember(const std::span<double> after) const
  {
    auto blocks = MatrixXd::Map(after.data(), block_size(*laws[0]), length_of(laws));
    blocks.bottomRows(2 * n_coordinates) << plastic_strains,
      coordinates - resultants.topRows(n_coordinates);
    for (Index q = 0; q < blocks.cols(); ++q)
      laws[q]->remember(states.col(q), resultants.col(q), history_at(q), &blocks(0, q));
  }

  MatrixXd
  YieldingCell::times_softening(const MatrixXd &rows) const
  {
    // With the sections' tangents K and the enhancement G, the stiffness against the engineering
    // strains is W K - C A^-1 C^T, where C = W K G and A = G^T C.
    const Index k = n_coordinates;
    const MatrixXd changes = engineering.value().changes(rows);
    MatrixXd C(rows.cols(), amplitudes.size());
    for (Index q = 0; q < states.cols(); ++q)
      C.middleRows(k * q, k) = weights[q] * points[q].coupling;
    MatrixXd forces = (changes * C) * -factors.solve(C.transpose());
    for (Index q = 0; q < states.cols(); ++q)
      if (points[q].flows)
        forces.middleCols(k * q, k).noalias() +=
          weights[q] * changes.middleCols(k * q, k) * points[q].condensed;
      else
        forces.middleCols(k * q, k) += weights[q] * changes.middleCols(k * q, k);

    MatrixXd product =
      -engineering.value().forces(forces) -
      engineering.value().turning(resultants.topRows(k) * weights.asDiagonal(), rows);
    for (Index q = 0; q < states.cols(); ++q)
      product.middleCols(k * q, k) += weights[q] * rows.middleCols(k * q, k);
    return product;
  }
} // namespace Tenon::internal
