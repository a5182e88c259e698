#pragma once

#include "section/section_law.h"

namespace Tenon::internal
{
  /**
   * If the two sections coincide, with zeta_first = @p turn * zeta_second, the matrix that takes
   * the first's extra directors to the second's. The meshes may differ.
   */
  std::optional<MatrixXd> match_extra_modes(const SectionLaws &first,
                                            const SectionLaws &second,
                                            const Eigen::Matrix2d &turn);
} // namespace Tenon::internal
