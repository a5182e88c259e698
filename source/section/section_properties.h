#pragma once

#include <tenon/section/section.h>

#include "section/law/section_law.h"

namespace Tenon::internal
{
  /// The 6 x 6 stiffness of a section that is free to contract, in the order u1, u2, u3, r1, r2,
  /// r3.
  MatrixXd classical_stiffness(const SectionLaw &law);

  /**
   * The constants that follow from the law of a straight beam, with points in the coordinates as
   * drawn. Laws without an enhancement are allowed for one isotropic material, and give the same
   * constants as the paper's enhanced strains.
   */
  SectionProperties compute_properties(const SectionLaws &laws,
                                       const dealii::Point<2> &origin_as_drawn);

  /// The same for a mesh that has_one_isotropic_material(), from Saint-Venant's torsion problem.
  SectionProperties isotropic_properties(const SectionMesh &mesh,
                                         const dealii::Point<2> &origin_as_drawn);

  /// The same for a given law, with the mesh that stands in for its outline. The axial and the
  /// shear modulus count only if the law has constants.
  SectionProperties given_properties(const SectionMesh &stand_in,
                                     const dealii::Point<2> &origin_as_drawn,
                                     const GivenLaw &law,
                                     const std::array<double, 2> &moduli);
} // namespace Tenon::internal
