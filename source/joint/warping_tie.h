#pragma once

#include <tenon/joint/constraint.h>

#include "base/dense.h"
#include "joint/written_in_changes.h"

namespace Tenon::internal
{
  /**
   * A constraint that carries warping across a joint. It sets each extra director y_a at the end of
   * a warping beam to y_a = C_ab w_b, where the vectors w_b are its own unknowns. The ties of the
   * two beams that meet share those unknowns.
   */
  class WarpingTie : public Constraint, public WrittenInChanges
  {
  public:
    /// @p combination is the matrix C. It has a row for each extra mode of the section, and a
    /// column for each vector w_b.
    WarpingTie(const SectionWeights &section, MatrixXd combination);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    std::string equation_name(unsigned int equation) const override;

    const MatrixXd combination;

  private:
    std::vector<BodyVector> directors;
  };
} // namespace Tenon::internal
