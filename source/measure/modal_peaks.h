#pragma once

#include <tenon/measure/results.h>

#include "base/dense.h"
#include "system/assembler.h"

namespace Tenon::internal
{
  /**
   * The peaks of all motions and forces when several modes vibrate at once. Each quantity is
   * measured in each mode, as its change under a tiny share of that, and is then combined by
   * itself. Calls are collective.
   */
  class ModalPeaks
  {
  public:
    /// The modes vibrate about the @p base. Entry (i, j) of @p correlations is that between two of
    /// them.
    ModalPeaks(Assembler &system, const State &base, MatrixXd correlations);

    /// Add the next mode at its peak, with its multipliers and the square of its circular
    /// frequency.
    void add(Assembler &system, const Direction &mode, double square);

    /// Replace the motions and forces of joints, links, ties and foundations, and set the base
    /// reactions.
    void measure(Results &results) const;

    /// See measure_member_forces().
    std::vector<MemberForces> member_forces(unsigned int first, unsigned int count) const;

  private:
    struct Sample
    {
      State state;

      /// The share of its mode that it has moved by.
      double share;
      Results results;
    };

    static Sample
    sample(Assembler &system, State state, const Direction &step, double square, double share);

    /// Combine the numbers that @p numbers_of lists for each sample.
    VectorXd combine(const std::function<std::vector<double>(const Sample &)> &numbers_of) const;

    Sample base;
    std::vector<Sample> modes;
    MatrixXd correlations;
  };
} // namespace Tenon::internal
