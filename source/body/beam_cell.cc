#include "body/beam_cell.h"

#include <deal.II/base/quadrature_lib.h>

#include <mutex>

namespace Tenon::internal
{
  StrainProjection::StrainProjection(SplineBasis spline_basis,
                                     const VectorXd &points,
                                     const VectorXd &weights)
    : basis(std::move(spline_basis))
  {
    values.setZero(points.size(), basis.n_functions());
    for (Index q = 0; q < points.size(); ++q)
    {
      const SplineBasis::Values at_point = basis.evaluate(basis.element_at(points[q]), points[q]);
      values.row(q).segment(at_point.first_function, basis.degree() + 1) =
        as_vector(at_point.values);
    }
    const MatrixXd weighted = values.transpose() * weights.asDiagonal();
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
                     const unsigned int lower_degree)
    : degree(basis.degree())
  {
    const double length = breakpoints.back() - breakpoints.front();
    const dealii::QGauss<1> quadrature(degree + 1);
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
      const SplineBasis::Values at_point = basis.evaluate(basis.element_at(s), s);
      values.col(q) = as_vector(at_point.values);
      derivatives.col(q) = length * as_vector(at_point.derivatives);
    }

    std::vector<double> fractions = breakpoints;
    for (double &x : fractions)
      x = (x - breakpoints.front()) / length;
    for (const unsigned int order : {basis.degree(), lower_degree})
      projections.emplace_back(SplineBasis::on_breakpoints(order, fractions), points, weights);
  }

  BeamCell::BeamCell(const SplineBasis &basis,
                     const std::vector<double> &breakpoints,
                     const unsigned int lower_degree)
    : start(breakpoints.front())
    , end(breakpoints.back())
    , n_elements(breakpoints.size() - 1)
    , first_node(basis.first_function_on(basis.element_at(start)))
  {
    // Elements are equal within a span, so the knots that matter lie on a lattice.
    std::vector<long> key = {basis.degree(), lower_degree};
    for (unsigned int i = 1; i <= n_elements + 2 * basis.degree() - 1; ++i)
      key.push_back(std::lround((basis.knots()[first_node + i] - start) / length() * n_elements));

    static std::map<std::vector<long>, UnitCell> known;
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    unit = &known.try_emplace(key, basis, breakpoints, lower_degree).first->second;
  }
} // namespace Tenon::internal
