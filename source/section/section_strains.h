#pragma once

#include <tenon/section/section_mesh.h>

#include "material/voigt.h"
#include "section/beam_strains.h"

namespace Tenon::internal
{
  /**
   * The Green strain over a section as a linear function of the beam strains e and the enhanced
   * parameters a. Each node has four of those: for E11, E22, E12 and the out-of-plane warping.
   *
   * A curvature is the rate at which the section's frame turns along the member at rest, in that
   * frame. Strains are Cartesian components in the same frame.
   */
  class SectionStrains
  {
  public:
    static constexpr Index fields_per_node = 4;
    static constexpr Index warping_field = 3;

    /// @p extra_modes has a column of nodal values for each mode beyond 1, zeta1 and zeta2.
    SectionStrains(std::shared_ptr<const SectionMesh> mesh, const MatrixXd &extra_modes);

    Index n_parameters() const;

    /// The length of the fibre through a point, per length of the axis.
    static double fibre_stretch(const dealii::Point<2> &zeta, const Vector3 &curvature);

    /// The matrix from e and the cell's parameters to the strains at its points, six rows each.
    void strain_operator(const SectionMesh::Cell &cell,
                         const Vector3 &curvature,
                         MatrixXd &result) const;

    /// e followed by the cell's parameters.
    static VectorXd
    cell_values(const SectionMesh::Cell &cell, const VectorXd &e, const VectorXd &a);

    /// Each column c demands c . a = 0: the enhanced strain has no part that the modes supply.
    MatrixXd orthogonality_conditions(const Vector3 &curvature) const;

    /// Entry (a, b) integrates the axial modulus times pi_a pi_b.
    MatrixXd weighted_mode_products() const;

    /// The spline coefficients of the modes: a row per node, a column per mode.
    MatrixXd nodal_modes() const;

    /// The spline coefficients of the warping that the parameters describe, with zero mean.
    VectorXd nodal_warping(const VectorXd &a) const;

    /// The columns are pi_a and its two derivatives.
    Eigen::MatrixX3d modes_at(const SectionMesh::Cell &cell,
                              const SectionMesh::Sample &point) const;

    std::shared_ptr<const SectionMesh> mesh;
    BeamStrains beam_strains;

  private:
    MatrixXd extra_modes;
  };
} // namespace Tenon::internal
