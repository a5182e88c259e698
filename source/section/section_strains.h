#pragma once

#include <tenon/section/section.h>

#include "material/voigt.h"
#include "section/beam_strains.h"

namespace Tenon::internal
{
  /**
   * The Green strain over a section as a linear function of the beam strains e and the enhanced
   * parameters a. Each node has those of the in-plane Enhancement, then one for the warping.
   *
   * A curvature is the rate at which the section's frame turns along the member at rest, in that
   * frame. Strains are Cartesian components in the same frame.
   */
  class SectionStrains
  {
  public:
    /**
     * @p extra_modes has a column of nodal values for each mode beyond 1, zeta1 and zeta2. Without
     * an enhancement the section only warps.
     */
    SectionStrains(std::shared_ptr<const SectionMesh> mesh,
                   std::optional<Enhancement> enhancement,
                   const MatrixXd &extra_modes = {});

    Index n_parameters() const;

    /// The length of the fibre through a point, per length of the axis.
    static double fibre_stretch(const dealii::Point<2> &zeta, const Vector3 &curvature);

    /// The matrix from e and the cell's parameters to the strains at its points, six rows each.
    void strain_operator(const SectionMesh::Cell &cell,
                         const Vector3 &curvature,
                         MatrixXd &result) const;

    /// e followed by the cell's parameters, for any number of columns.
    MatrixXd cell_values(const SectionMesh::Cell &cell,
                         const Eigen::Ref<const MatrixXd> &e,
                         const Eigen::Ref<const MatrixXd> &a) const;

    /// Each column c demands c . a = 0: the enhanced strain has no part that the modes supply.
    MatrixXd orthogonality_conditions(const Vector3 &curvature) const;

    /// The same for the section's mean position and orientation alone.
    MatrixXd rigid_conditions(const Vector3 &curvature) const;

    /// Parameters that, if held, leave no rigid motion of the section.
    std::vector<Index> anchors() const;

    /// Entry (i, a) integrates the axial modulus times pi_a and the shape function of node i.
    MatrixXd weighted_modes(const Vector3 &curvature = {}) const;

    /// The spline coefficients of the modes: a row per node, a column per mode.
    MatrixXd nodal_modes() const;

    /// The displacements that the parameters describe, in the section's directions: a column per
    /// node.
    Eigen::Matrix3Xd nodal_displacements(const VectorXd &a) const;

    /// The columns are pi_a and its two derivatives.
    Eigen::MatrixX3d modes_at(const SectionMesh::Cell &cell,
                              const SectionMesh::Sample &point) const;

    std::shared_ptr<const SectionMesh> mesh;
    std::optional<Enhancement> enhancement;
    Index fields_per_node;
    BeamStrains beam_strains;

  private:
    /// The in-plane strains 11, 22 and twice 12 of a node's in-plane parameters, on a straight
    /// member.
    Eigen::Matrix3d in_plane_strains(const SectionMesh::Sample &point, std::size_t i) const;

    MatrixXd extra_modes;
  };
} // namespace Tenon::internal
