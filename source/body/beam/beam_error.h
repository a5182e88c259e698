#pragma once

#include "body/beam/beam.h"

namespace Tenon::internal
{
  /// Estimates of how far a beam's solution is from that on an infinitely fine mesh.
  struct BeamError
  {
    /// The angle through which the member bends and twists, plus its mean strain.
    double deformation = 0;

    /// The error of the slope and the twist between its ends, as a root mean square.
    double of_shape = 0;

    /// The error of its whole twist that comes from unresolved warping.
    double of_twist = 0;

    /// Twice the strain energy. The next two over this one give the relative error of the member's
    /// stiffness.
    double energy = 0;
    /// Twice the energy of the error in bending and twisting.
    double bending_energy = 0;
    /// Twice the energy of the error in warping and contraction, which form boundary layers.
    double layer_energy = 0;
  };

  /**
   * Estimates the error of any beam with a given section law, from that beam's solution alone.
   *
   * On a cell with splines of degree p, the equations of equilibrium and the tie between the axis
   * and the directors hold only against splines of degree p - 1. Their residuals therefore vary
   * over a short length. The section's stiffness over that length turns the residuals into an
   * error.
   */
  class ErrorEstimator
  {
  public:
    using Fields = std::span<const Beam::CellFields>;

    ErrorEstimator(const MemberGeometry &geometry, const SectionLaw &law);

    /// The error of @p solution, which is stiffened by @p factor times the axial force of
    /// @p stressed. Both must be on the same cells.
    BeamError error_of(Fields solution, Fields stressed, double factor) const;

    /**
     * Under @p factor times these forces, the member would buckle in waves of some length. This is
     * the relative error with which its splines can follow them, whether or not they are present.
     */
    double wave_error(Fields stressed, double factor) const;

  private:
    using Vector6d = Eigen::Vector<double, 6>;

    /// An amplitude f of warping or contraction along the member, with the energy (stiffness
    /// f^2 + rate_stiffness f'^2) / 2 per length.
    struct InnerField
    {
      Index strain;
      double stiffness;
      double rate_stiffness;
      bool is_warping;
    };

    /// The bending stiffness about a principal axis of the section, and the direction of that axis.
    struct Flexure
    {
      double stiffness;
      Eigen::Vector2d across;
    };

    /// The part of the moments that is out of equilibrium at each point, in the section's
    /// directions.
    Eigen::Matrix3Xd moment_residuals(const Beam::CellFields &fields) const;
    /// 2 pi over the length of the shortest wave in which a member under these resultants buckles.
    double wave_number(const VectorXd &resultants) const;

    const BeamStrains &strains;
    bool has_lobatto_points;

    /// From the beam strains to the shears, the stretch, the curvatures and the twist.
    Eigen::Matrix<double, 6, Eigen::Dynamic> measures;
    Eigen::Matrix3d moment_stiffness;
    std::vector<InnerField> inner_fields;
    std::array<Flexure, 2> flexures;

    /// The stiffness against the only bending that there is, if the beam is held in a plane.
    std::optional<double> stiffness_in_plane;
    Eigen::Vector2d shear_center;
    double torsion_stiffness;
    double warping_stiffness;
    double gyration_radius;
  };

  /// The relative error with which a beam's splines follow its waves of bending, twist and stretch
  /// at the square of a circular frequency, under the axial force of @p stressed.
  double vibration_error(const Beam &beam,
                         const MemberGeometry &geometry,
                         ErrorEstimator::Fields stressed,
                         double square);
} // namespace Tenon::internal
