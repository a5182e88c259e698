#pragma once

#include "section/law/section_law.h"

namespace Tenon::internal
{
  /**
   * The matrix that takes the extra directors of the first section to those of the second, so that
   * warping can run on through a joint. There is none unless both have extra modes and the sections
   * coincide, with zeta_first = @p turn * zeta_second. Their meshes may differ.
   */
  std::optional<MatrixXd> match_extra_modes(const SectionLaws &first,
                                            const SectionLaws &second,
                                            const Eigen::Matrix2d &turn);
} // namespace Tenon::internal
