#pragma once

#include "body/beam/beam_cell.h"
#include "section/law/beam_strains.h"

namespace Tenon::internal
{
  /**
   * Does the sums over the nodes and the Gauss points of a beam's cell: from unknowns to strains,
   * and from resultants to forces and stiffness. It knows nothing of the section law.
   *
   * Tables have a column per point, and three rows for each vector of BeamStrains or one for each
   * strain. Unknowns go by node, mode and component.
   */
  class BeamKernel
  {
  public:
    /// This thread's kernel, set to a cell. The next call overwrites its tables.
    static BeamKernel &on(const BeamCell &cell, const BeamStrains &strains);

    /// The table of the vectors V for the given values at the cell's nodes.
    void interpolate(const double *nodal_values, MatrixXd &vectors) const;

    /// Compute present and point_strains. The strains come from the displacements, and not from a
    /// difference of positions, so that small ones keep their digits.
    void set_state(const double *at_rest, const double *displacement);

    /// After set_state() for the end of a step in time: compute start_strains, and move the present
    /// vectors halfway back.
    void set_start(const double *at_rest, const double *start);

    /// Add to the strains their change under an increment, to first order.
    void add_increment(const double *increment);

    /// Replace a table of strains by its projection. With @p transposed, apply the transpose of the
    /// projection to a table of resultants.
    void project(MatrixXd &table, bool transposed = false);

    /// Write the spline coefficients of the projected point_strains, a column per node.
    void pack_strains(double *coefficients) const;
    /// Evaluate such coefficients at the points.
    void unpack_strains(const double *coefficients, MatrixXd &table) const;

    /// Compute the nodal forces sum_q B_q^T r_q, where B is the derivative of the projected
    /// strains. The @p resultants r must include the weights of their points, and are overwritten.
    void integrate(MatrixXd &resultants, double *nodal_forces);

    /// Prepare derivative_times() for the present state.
    void tabulate_derivatives();

    /**
     * Write @p factor times B^T M into @p result, where B is the derivative of the projected
     * strains at a point and @p spread is BeamStrains::spread(M). The result's rows go by mode,
     * node and component, and its columns must be contiguous.
     */
    void derivative_times(Index point,
                          double factor,
                          const MatrixXd &spread,
                          Eigen::Ref<MatrixXd> result) const;

    /// The same for what the projection drops of the strains.
    void defect_derivative_times(Index point,
                                 double factor,
                                 const MatrixXd &spread,
                                 Eigen::Ref<MatrixXd> result) const;

    /**
     * Write the tangent in the order of the unknowns. It is the sum of @p material_part, whose
     * lower triangle is given with rows as above, and the geometric stiffness of the weighted
     * @p resultants, which are overwritten.
     */
    void finish_tangent(const MatrixXd &material_part, MatrixXd &resultants, double *tangent);

    /// The present vectors, and the strains before projection.
    MatrixXd present;
    MatrixXd point_strains;
    MatrixXd start_strains;

    /// Weighted resultants that work on the strains before projection. integrate() and
    /// finish_tangent() add them to those they are given, and set_state() empties the table.
    MatrixXd unprojected_resultants;

    /// Scratch space for the caller, so that nothing is allocated from cell to cell.
    std::array<MatrixXd, 7> work;

  private:
    /// Add the symmetric bilinear form of two tables of vectors to point_strains. For the pair (i,
    /// j) it is a_i . b_j + a_j . b_i, halved if i = j.
    void add_form(const MatrixXd &a, const MatrixXd &b);

    void sum_geometric_stiffness(MatrixXd &resultants);

    /// Turn resultants on the projected strains into those that do the same work on the strains
    /// before projection, and add the unprojected_resultants.
    void unproject(MatrixXd &resultants);

    /// The factor of an element's node in a vector: its spline, or the derivative of that.
    double shape(Index vector, Index node, Index point) const;

    const BeamCell *cell = nullptr;
    const BeamStrains *strains = nullptr;
    MatrixXd change;
    MatrixXd projected;

    /// Each spline and each derivative of one, times each vector, before and after the projection.
    /// Rows go by that kind of factor, vector, node and component.
    MatrixXd products;
    MatrixXd projected_products;
    MatrixXd scalar_stiffness;
    VectorXd partial_sums;
    std::vector<Index> places;
  };
} // namespace Tenon::internal
