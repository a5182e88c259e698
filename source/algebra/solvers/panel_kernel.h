#pragma once

#include "base/dense.h"

#include <span>
#include <vector>

namespace Tenon::internal
{
  /**
   * The dense work of a sparse Cholesky factorization, for one instruction set.
   *
   * A frame's panels are a few joints wide, and their products go to scattered places. BLAS would
   * copy both factors, write the product to a buffer and leave the scattering to the caller, which
   * for narrow panels takes as long as the arithmetic. Here a tile of the product goes from the
   * registers to its place. An entry is summed in the same order whatever tile it falls in.
   */
  struct PanelKernel
  {
    using Factor = Eigen::Ref<const MatrixXd>;
    using Target = Eigen::Ref<MatrixXd>;

    /// The factors may have at most this many columns. Wider panels would run no faster, and would
    /// store more of the unused upper triangle.
    static constexpr int widest_panel = 192;

    /// The kernels that this processor can run, the fastest first.
    static const std::vector<PanelKernel> &available();

    /// Subtract entry (i, j) of left * right^T from target(rows[i], columns[j]). Both lists ascend.
    /// Entries above the target's diagonal may or may not be changed.
    void (*subtract_product)(const Factor &left,
                             const Factor &right,
                             std::span<const int> rows,
                             std::span<const int> columns,
                             Target target);

    /// Multiply the rows by L^-T, where L is the lower triangle of the first argument.
    void (*divide)(const Factor &triangle, Target rows);
  };
} // namespace Tenon::internal
