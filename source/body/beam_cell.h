#pragma once

#include <tenon/spline/spline_basis.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /// The L2 projection of values at Gauss points onto splines.
  class StrainProjection
  {
  public:
    StrainProjection(SplineBasis basis, const VectorXd &points, const VectorXd &weights);

    /// The weights by which the values at the Gauss points give the projection at @p s.
    Eigen::RowVectorXd at(double s) const;

    /// The same at all Gauss points.
    MatrixXd matrix;

  private:
    SplineBasis basis;
    MatrixXd coefficients;
  };

  /// Consecutive elements of a beam that are assembled as one, with p + 1 Gauss points in each.
  struct BeamCell
  {
    /**
     * Strains between two directors are projected onto splines of degree p, the others onto
     * @p lower_degree. On a single element, degree p leaves the Gauss points' values as they are.
     */
    BeamCell(const SplineBasis &basis,
             const std::vector<double> &breakpoints,
             unsigned int lower_degree);

    Index
    n_points() const
    {
      return points.size();
    }

    Index
    n_nodes() const
    {
      return values.cols();
    }

    double start;
    double end;
    unsigned int n_elements;
    unsigned int first_node;

    VectorXd points;
    VectorXd weights;

    /// A row per Gauss point, a column per node.
    MatrixXd values;
    MatrixXd derivatives;

    /// For the strains between two directors, and for the others.
    std::vector<StrainProjection> projections;
  };
} // namespace Tenon::internal
