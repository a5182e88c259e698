#pragma once

#include "section/law/beam_strains.h"

namespace Tenon::internal
{
  /**
   * Turns the law of the director beam into that of a classical beam, which the paper does not
   * have.
   *
   * In the director beam, the strain A of the directors in the section's plane is a field along the
   * member, which links restrain and load. Here the material sees neither A nor its derivative, but
   * at each point the contraction that costs the least energy. A and its derivative get stiffnesses
   * of their own, which keep them near zero. Under small loads the result is the beam of
   * Timoshenko, or with a warping mode that of Vlasov.
   */
  struct ClassicalLaw
  {
    /// From the director beam's tangent, SectionLaws::mode_products and the curvature at rest.
    ClassicalLaw(const BeamStrains &strains,
                 const MatrixXd &director_tangent,
                 const MatrixXd &mode_products,
                 const Vector3 &curvature);

    /// The matrix P from the beam strains to those that the material sees.
    MatrixXd projection;

    /// The matrix that takes A and its derivative out of beam strains. The material sees no change.
    MatrixXd rigid_share;
    /// P^T D P for the director beam's tangent D, plus the stiffnesses of A and its derivative.
    MatrixXd tangent;

    /// The first and the last of those three parts.
    MatrixXd material_stiffness;
    MatrixXd rate_stiffness;
  };
} // namespace Tenon::internal
