#pragma once

#include "section/law/section_law.h"

namespace Tenon::internal
{
  /**
   * Up to @p n functions on the section for a beam to carry besides 1, zeta1 and zeta2, as columns
   * of nodal values. The paper's beam has none, and so misses non-uniform torsion.
   *
   * The first is the warping function, the second the secondary warping, then come two for
   * distortion and two for Poisson's contraction. A function that vanishes, as on a circle, is left
   * out. They are orthogonal to each other and to the first three under the weight of the axial
   * modulus, and their root mean square is the radius of gyration.
   */
  MatrixXd find_extra_modes(const SectionLaws &laws, unsigned int n);
} // namespace Tenon::internal
