#include "body/beam_cell.h"

#include <deal.II/base/quadrature_lib.h>

namespace Tenon::internal
{
  StrainProjection::StrainProjection(SplineBasis spline_basis,
                                     const VectorXd &points,
                                     const VectorXd &weights)
    : basis(std::move(spline_basis))
  {
    MatrixXd values = MatrixXd::Zero(points.size(), basis.n_functions());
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

  Eigen::RowVectorXd
  StrainProjection::at(const double s) const
  {
    const SplineBasis::Values at_point = basis.evaluate(basis.element_at(s), s);
    return as_vector(at_point.values).transpose() *
           coefficients.middleRows(at_point.first_function, basis.degree() + 1);
  }

  BeamCell::BeamCell(const SplineBasis &basis,
                     const std::vector<double> &breakpoints,
                     const unsigned int lower_degree)
    : start(breakpoints.front())
    , end(breakpoints.back())
    , n_elements(breakpoints.size() - 1)
    , first_node(basis.first_function_on(basis.element_at(start)))
  {
    const unsigned int p = basis.degree();
    const dealii::QGauss<1> quadrature(p + 1);
    const Index size = static_cast<Index>(n_elements) * quadrature.size();
    points.resize(size);
    weights.resize(size);
    values.setZero(size, n_elements + p);
    derivatives.setZero(size, n_elements + p);

    Index q = 0;
    for (unsigned int e = 0; e < n_elements; ++e)
      for (unsigned int i = 0; i < quadrature.size(); ++i, ++q)
      {
        points[q] = std::lerp(breakpoints[e], breakpoints[e + 1], quadrature.point(i)[0]);
        weights[q] = quadrature.weight(i) * (breakpoints[e + 1] - breakpoints[e]);
        const SplineBasis::Values at_point = basis.evaluate(basis.element_at(points[q]), points[q]);
        values.row(q).segment(e, p + 1) = as_vector(at_point.values);
        derivatives.row(q).segment(e, p + 1) = as_vector(at_point.derivatives);
      }

    for (const unsigned int degree : {p, lower_degree})
      projections.emplace_back(SplineBasis::on_breakpoints(degree, breakpoints), points, weights);
  }
} // namespace Tenon::internal
