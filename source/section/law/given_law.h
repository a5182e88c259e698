#pragma once

#include "base/dense.h"

#include <optional>

namespace Tenon::internal
{
  class SectionLaw;

  using Matrix6d = Eigen::Matrix<double, 6, 6>;

  /// The matrix that takes the six strains u1 to r3 about one axis to those about another, which
  /// passes through the given point.
  Matrix6d strains_about(const Eigen::Vector2d &point);

  /**
   * What is known of a section without an outline, about the member's axis.
   *
   * A beam needs more than that: its terms of second order, and the forces on its directors. It
   * takes those from a rectangle with the same stiffness against stretch and bending.
   */
  struct GivenLaw
  {
    /// Give a law of that rectangle the stiffness below. @p straight is its tangent on a straight
    /// member.
    void impose_on(SectionLaw &law, const MatrixXd &straight) const;

    /// Keep the moments of a classical @p law in proportion to the curvature where that is large.
    static void straighten(SectionLaw &law, const MatrixXd &mode_products);

    /// In the order u1, u2, u3, r1, r2, r3, with the section free to warp.
    Matrix6d stiffness;

    /// E I_w, or zero if it is not known.
    double warping_stiffness = 0;

    /// If so, the stiffness has some finite numbers for shear, and beams restrain it.
    bool is_rigid_in_shear = false;

    /// Whether the stiffness comes from constants and a material.
    bool has_constants = false;

    /// Entry (a, b) integrates the density times pi_a pi_b, if it differs from the rectangle's.
    std::optional<Eigen::Matrix3d> mass_products = {};
  };
} // namespace Tenon::internal
