#pragma once

#include "section/section_law.h"

namespace Tenon::internal
{
  /**
   * Up to @p n functions on the section for a beam to carry besides 1, zeta1 and zeta2, as columns
   * of nodal values. The first is the warping function, unless the section does not warp. They are
   * orthogonal to each other and to those three, and have the size of the radius of gyration.
   */
  MatrixXd find_extra_modes(const SectionLaws &laws, unsigned int n);
} // namespace Tenon::internal
