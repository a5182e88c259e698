#include "body/beam/beam_cell.h"

#include <deal.II/base/quadrature_lib.h>

#include <mutex>

namespace Tenon::internal
{
  namespace
  {
    /// The matrix that takes values at the points of [0, 1] to the integrals of their interpolating
    /// polynomial from 0 to each point.
    MatrixXd
    integration_matrix(const dealii::Quadrature<1> &quadrature)
    {
      const Index n = quadrature.size();
      MatrixXd powers(n, n);
      MatrixXd integrals(n, n);
      for (Index q = 0; q < n; ++q)
        for (int k = 0; k < n; ++k)
        {
          const double x = 2 * quadrature.point(q)[0] - 1;
          powers(k, q) = std::pow(x, k);
          integrals(k, q) = (std::pow(x, k + 1) + std::pow(-1, k)) / (2 * k + 2);
        }
      return solve_dense(powers, integrals).transpose();
    }
  } // namespace

  StrainProjection::StrainProjection(SplineBasis spline_basis,
                                     const VectorXd &points,
                                     const VectorXd &weights,
                                     const bool keeps_ends)
    : basis(std::move(spline_basis))
  {
    AssertDimension(weights.size(), points.size());
    AssertDimension(points.size() % basis.n_elements(), 0);
    values.setZero(points.size(), basis.n_functions());
    for (Index q = 0; q < points.size(); ++q)
    {
      const SplineBasis::Values at_point =
        basis.evaluate(q * basis.n_elements() / points.size(), points[q]);
      values.row(q).segment(at_point.first_function, basis.degree() + 1) =
        as_vector(at_point.values);
    }
    MatrixXd weighted = values.transpose() * weights.asDiagonal();
    if (keeps_ends)
    {
      weighted.topRows<1>() = VectorXd::Unit(points.size(), 0);
      weighted.bottomRows<1>() = VectorXd::Unit(points.size(), points.size() - 1);
    }
    coefficients = solve_dense(weighted * values, weighted);
    matrix = values * coefficients;
  }

  VectorXd
  StrainProjection::at(const double x) const
  {
    const SplineBasis::Values at_point = basis.evaluate(basis.element_at(x), x);
    return coefficients.middleRows(at_point.first_function, basis.degree() + 1)
      .transpose()
      .lazyProduct(as_vector(at_point.values));
  }

  UnitCell::UnitCell(const SplineBasis &basis,
                     const std::vector<double> &breakpoints,
                     const Formulation formulation)
    : degree(basis.degree())
  {
    AssertIndexRange(1, breakpoints.size());
    Assert(std::ranges::is_sorted(breakpoints), dealii::ExcInternalError());
    const double length = breakpoints.back() - breakpoints.front();
    const bool has_ends = formulation == Formulation::classical;
    const dealii::Quadrature<1> quadrature =
      has_ends ? dealii::Quadrature<1>(dealii::QGaussLobatto<1>(degree + 1)) :
                 dealii::QGauss<1>(degree + 1);
    const Index size = (length_of(breakpoints) - 1) * (degree + 1);
    points.resize(size);
    weights.resize(size);
    values.resize(degree + 1, size);
    derivatives.resize(degree + 1, size);
    for (Index q = 0; q < size; ++q)
    {
      const double *ends = &breakpoints[q / (degree + 1)];
      const double s = std::lerp(ends[0], ends[1], quadrature.point(q % (degree + 1))[0]);
      points[q] = (s - breakpoints.front()) / length;
      weights[q] = quadrature.weight(q % (degree + 1)) * (ends[1] - ends[0]) / length;
      const SplineBasis::Values at_point = basis.evaluate(basis.element_at(ends[0]), s);
      values.col(q) = as_vector(at_point.values);
      derivatives.col(q) = length * as_vector(at_point.derivatives);
    }

    std::vector<double> fractions = breakpoints;
    for (double &x : fractions)
      x = (x - breakpoints.front()) / length;
    const unsigned int lower_degree =
      formulation == Formulation::displacement ? degree : degree - 1;
    projections.emplace_back(SplineBasis::on_breakpoints(degree, fractions), points, weights,
                             has_ends);
    projections.emplace_back(SplineBasis::on_breakpoints(lower_degree, fractions), points, weights,
                             false);

    const MatrixXd on_element = integration_matrix(quadrature);
    MatrixXd integral = MatrixXd::Zero(size, size);
    for (Index first = 0; first < size; first += degree + 1)
    {
      auto rows = integral.middleRows(first, degree + 1);
      rows.leftCols(first).rowwise() = weights.head(first).transpose();
      rows.middleCols(first, degree + 1) = weights.segment(first, degree + 1).sum() * on_element;
    }
    missed_integral = integral - projections[1].matrix * integral;

    constexpr Index n_intervals = 24;
    on_lattice.resize(size, breakpoints.size() == 2 ? n_intervals + 1 : 0);
    for (Index i = 0; i < on_lattice.cols(); ++i)
      on_lattice.col(i) = projections[1].at(static_cast<double>(i) / n_intervals);
  }

  BeamCell::BeamCell(const SplineBasis &basis,
                     const std::vector<double> &breakpoints,
                     const Formulation formulation)
    : start(breakpoints.front())
    , end(breakpoints.back())
    , n_elements(breakpoints.size() - 1)
    , first_node(basis.first_function_on(basis.element_at(start)))
  {
    // The elements of a span are equal, so the knots that bear on this cell are whole multiples of
    // an element's length. Those multiples identify the unit cell.
    std::vector<long> key = {basis.degree(), static_cast<long>(formulation)};
    for (unsigned int i = 1; i <= n_elements + 2 * basis.degree() - 1; ++i)
      key.push_back(std::lround((basis.knots()[first_node + i] - start) / length() * n_elements));

    static std::map<std::vector<long>, UnitCell> known;
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    unit = &known.try_emplace(key, basis, breakpoints, formulation).first->second;
  }
} // namespace Tenon::internal
