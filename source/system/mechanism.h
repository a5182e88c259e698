#pragma once

#include "base/collective.h"
#include "system/restraints.h"

namespace Tenon::internal
{
  /**
   * If the structure at rest can move without strain, store one such motion in @p found, and throw
   * an AnalysisError that names the parts that move. All bodies and springs are taken as rigid, so
   * the test is purely kinematic, and no contrast of stiffness can fool it. The call is collective.
   */
  void refuse_mechanisms(const Structure &structure,
                         std::optional<FreeMotion> &found,
                         const Holding &holding = {});

  /**
   * Return the fewest of some further restraints that stop all motions which they can stop, with
   * earlier ones preferred. Each rank passes its own, with their places in that order, and gets the
   * places of all that are needed. The call is collective.
   */
  std::vector<unsigned int> needed_restraints(const Structure &structure,
                                              const Holding &holding,
                                              const std::vector<Numbered<Restraint>> &candidates);

  /// Return the number of independent motions without strain. The call is collective.
  unsigned int count_free_motions(const Structure &structure, const Holding &holding);
} // namespace Tenon::internal
