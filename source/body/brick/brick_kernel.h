#pragma once

#include <tenon/section/section_mesh.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /// The splines of one axial element at its Gauss points: a row per point, a column per node.
  struct AxialShapes
  {
    MatrixXd values;
    MatrixXd derivatives;
  };

  /**
   * Does the sums over the nodes and the Gauss points of a brick's cell, by sum factorization. A
   * shape function is the product of one over the section and one along the axis, so each sum
   * splits into two matrix products, which BLAS runs with the vector instructions of the machine.
   *
   * Unknowns go by axial node, section node and component, and points by axial point and section
   * point. A gradient is taken by (zeta1, zeta2, s), and its entry (i, a) is number i + 3 a of
   * nine.
   */
  class BrickKernel
  {
  public:
    using Gradient = Eigen::Matrix3d;
    using Moduli = Eigen::Matrix<double, 9, 9>;

    /// Set the kernel to a cell. Both arguments must outlive their use. Tables that depend on the
    /// section's cell alone are kept if that is the same as before.
    void reinit(const SectionMesh::Cell &section_cell, const AxialShapes &axial_shapes);

    /// The gradient of the field with these nodal values, at each point.
    std::vector<Gradient> gradients(const double *nodal_values) const;

    /// Sum flux : grad N over the points, for every shape function N.
    void integrate(const std::vector<Gradient> &fluxes, double *nodal_forces) const;

    /// Store the moduli of one point for the next integrate_moduli(). They must be symmetric, and
    /// include the point's weight.
    void submit_moduli(Index point, const Moduli &moduli);

    /// Sum grad N : moduli : grad M over the points, into a full matrix.
    void integrate_moduli(double *matrix);

  private:
    void tabulate_products();

    /// Copy the sums between two axial nodes into the matrix, in the order of the unknowns.
    void copy_block(Index j, Index l, double *matrix) const;

    const SectionMesh::Cell *cell = nullptr;
    const AxialShapes *axial = nullptr;

    /// The section's factor of the three derivatives: a row per point, a column per node.
    std::array<MatrixXd, 3> factors;

    /// The products of two such factors: a row per pair of derivatives and point, a column per pair
    /// of nodes.
    RowMajorMatrix products;
    bool has_products = false;

    /// The submitted moduli: a row per axial point and pair of components, a column per row of the
    /// products.
    RowMajorMatrix coefficients;
    RowMajorMatrix section_sums;
    RowMajorMatrix full_sums;
  };
} // namespace Tenon::internal
