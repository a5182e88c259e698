#pragma once

#include <tenon/section/section.h>

#include "section/section_law.h"

namespace Tenon::internal
{
  /// 6 x 6, in the order u1, u2, u3, r1, r2, r3, with the section free to contract.
  MatrixXd classical_stiffness(const SectionLaw &law);

  /// The constants that follow from the law of a straight beam. Points are given as drawn. Laws
  /// without an enhancement stand for those of the paper on one isotropic material.
  SectionProperties compute_properties(const SectionLaws &laws,
                                       const dealii::Point<2> &origin_as_drawn);
} // namespace Tenon::internal
