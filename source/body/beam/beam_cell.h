#pragma once

#include <tenon/body/body.h>
#include <tenon/spline/spline_basis.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * The L2 projection of values at the quadrature points onto splines. With the splines' values N
   * at the points and the weights W, its matrix is N (N^T W N)^-1 N^T W.
   *
   * The plain displacement form locks in a slender member, which the paper does not treat. Tenon
   * cures that by projecting the strains onto splines that the unknowns can keep at zero.
   */
  class StrainProjection
  {
  public:
    /// With @p keeps_ends, the first and the last point must lie at the ends of the cell, and the
    /// projection leaves their values as they are.
    StrainProjection(SplineBasis basis,
                     const VectorXd &points,
                     const VectorXd &weights,
                     bool keeps_ends);

    /// The weights by which the values at the Gauss points give the projection at @p x.
    VectorXd at(double x) const;

    /// The same at all Gauss points, a row for each.
    MatrixXd matrix;

    /// The two factors of that matrix: from the points to the splines' coefficients, and back.
    MatrixXd coefficients;
    MatrixXd values;

  private:
    SplineBasis basis;
  };

  /**
   * The tables of consecutive elements of total length 1, with p + 1 quadrature points in each. All
   * cells with the same pattern of knots share one.
   *
   * The points are Gauss's, except in a classical beam. That beam keeps its directors orthonormal
   * at these points, and links do so at the ends. It takes Lobatto's points, which include the
   * ends, since more conditions would lock it.
   */
  struct UnitCell
  {
    UnitCell(const SplineBasis &basis,
             const std::vector<double> &breakpoints,
             Formulation formulation);

    Index degree;
    VectorXd points;
    VectorXd weights;

    /// The splines and their derivatives: a column per point, a row for each of the p + 1 nodes of
    /// its element.
    MatrixXd values;
    MatrixXd derivatives;

    /// The first is for the strains between two directors, and the second for all others.
    std::vector<StrainProjection> projections;

    /**
     * This matrix takes values at the points, integrates them from the start of the cell, and gives
     * the part of that integral which the second projection drops. The ErrorEstimator needs it.
     */
    MatrixXd missed_integral;

    /// For a single element: the second projection at evenly spaced places, a column for each.
    MatrixXd on_lattice;
  };

  /// Consecutive elements of a beam that are assembled as one.
  struct BeamCell
  {
    /**
     * Strains between two directors are projected onto splines of degree p, and the others onto
     * degree p - 1. The displacement form takes degree p for all, on cells of a single element,
     * where the projection then changes nothing.
     */
    BeamCell(const SplineBasis &basis,
             const std::vector<double> &breakpoints,
             Formulation formulation);

    Index
    n_points() const
    {
      return unit->points.size();
    }

    Index
    n_nodes() const
    {
      return n_elements + unit->degree;
    }

    /// The first of the nodes whose functions do not vanish at a Gauss point.
    Index
    first_node_at(const Index q) const
    {
      return q / (unit->degree + 1);
    }

    double
    length() const
    {
      return end - start;
    }

    double
    arc_length(const Index q) const
    {
      return start + unit->points[q] * length();
    }

    double start;
    double end;
    unsigned int n_elements;
    unsigned int first_node;
    const UnitCell *unit;
  };
} // namespace Tenon::internal
