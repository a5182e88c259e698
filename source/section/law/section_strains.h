#pragma once

#include <tenon/section/section.h>

#include "material/voigt.h"
#include "section/law/beam_strains.h"
#include "section/patch_grid.h"

namespace Tenon::internal
{
  /**
   * Gives the Green strain over a section as a linear function of the beam strains e and the
   * enhanced parameters a. That is the sum of a compatible and an enhanced part, Eq. (A.4) of the
   * paper, and the enhanced part is Gamma(zeta) a, Eqs. (A.6) and (A.7).
   *
   * Each node of the mesh has the parameters of the in-plane Enhancement, then one for the warping.
   * Enhancement::strains has the paper's three fields E_11, E_22 and E_12.
   * Enhancement::displacements has two in-plane displacements instead, because free strains would
   * not let neighbouring materials restrain each other.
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

    /// Stack e on the parameters of the cell's nodes, as strain_operator() expects them. Both may
    /// have any number of columns.
    MatrixXd cell_values(const SectionMesh::Cell &cell,
                         const Eigen::Ref<const MatrixXd> &e,
                         const Eigen::Ref<const MatrixXd> &a) const;

    /**
     * Each column c demands c . a = 0, so that the enhanced strain has no part that the modes
     * already supply. These are Eqs. (A.8) of the paper, extended to any modes and weighted by the
     * axial modulus, since plain area weights would load a soft core as hard as its faces. The
     * paper builds them into the shape functions, Eqs. (A.10), which fills the matrix;
     * SectionProblem imposes them by multipliers.
     */
    MatrixXd orthogonality_conditions(const Vector3 &curvature) const;

    /// The conditions that take every mode out of the warping, Eq. (A.8b) of the paper, and the
    /// rigid motions out of in-plane displacements.
    MatrixXd rigid_conditions(const Vector3 &curvature) const;

    /// A few parameters which, if they are held, stop all motions of the section that cause no
    /// strain.
    std::vector<Index> anchors() const;

    /// Entry (i, a) integrates the axial modulus times pi_a and the shape function of node i.
    MatrixXd weighted_modes(const Vector3 &curvature = {}) const;
    MatrixXd weighted_modes(const std::vector<PatchGrid> &grids, const Vector3 &curvature) const;

    /// The modes on a grid: a row per point, a column per mode.
    Eigen::ArrayXXd modes_on(const PatchGrid &grid) const;

    /// The spline coefficients of the modes: a row per node, a column per mode.
    MatrixXd nodal_modes() const;

    /// The displacements that the parameters describe, in the section's directions: a column per
    /// node.
    Eigen::Matrix3Xd nodal_displacements(const VectorXd &a) const;

    /// Row a holds pi_a and its derivatives by zeta1 and zeta2 at a point of the cell.
    Eigen::MatrixX3d modes_at(const SectionMesh::Cell &cell,
                              const SectionMesh::Sample &point) const;

    std::shared_ptr<const SectionMesh> mesh;
    std::optional<Enhancement> enhancement;
    Index fields_per_node;
    BeamStrains beam_strains;
    MatrixXd extra_modes;

    /// A normalized condition that lies this close to the span of the others repeats them.
    static constexpr double dependence_tolerance = 1e-8;

  private:
    /// Column k holds E_11, E_22 and 2 E_12 for a unit of the k-th in-plane parameter of the cell's
    /// node @p i, on a straight member.
    Eigen::Matrix3d in_plane_strains(const SectionMesh::Sample &point, std::size_t i) const;
  };

  /// Unlike SectionMesh::is_homogeneous_and_isotropic(), this excludes materials for beams only.
  bool has_one_isotropic_material(const SectionMesh &mesh);
} // namespace Tenon::internal
