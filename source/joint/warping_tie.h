#pragma once

#include <tenon/joint/constraint.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * Makes the extra directors of a beam's end a combination of the constraint's own vectors. Two
   * such ties that share their own unknowns carry warping across a joint.
   */
  class WarpingTie : public Constraint
  {
  public:
    /// @p combination has a row for each extra mode of the section, and a column for each own
    /// vector.
    WarpingTie(const SectionWeights &section, MatrixXd combination);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    std::string equation_name(unsigned int equation) const override;

  private:
    std::vector<BodyVector> directors;
    MatrixXd combination;
  };
} // namespace Tenon::internal
