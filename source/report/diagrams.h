#pragma once

#include "output/member_extremes.h"

namespace Tenon::internal
{
  /**
   * Collects the diagrams of all members' forces in one state. A diagram keeps its ends, its
   * extremes, and as few other points as show its shape, so a straight one is just its ends.
   */
  class ReportDiagrams
  {
  public:
    explicit ReportDiagrams(const Simulation &simulation);

    /// The share of its largest value by which a diagram may be off between its points.
    static double tolerance_for(const Model &model);

    /// The observer to pass to measure_member_extremes().
    ExtremesObserver observer();

    /**
     * For each member and each resultant in turn, this lists the number of inner points, the values
     * at the start and at the end, and the place and the value of each inner point. The call is
     * collective, and only the first rank gets the list.
     */
    std::vector<float> gathered() const;

  private:
    std::vector<float> diagrams_of(const MemberForces &along, const MemberExtremes &extremes) const;

    const Simulation &simulation;
    double largest_link_force = 0;

    /// The members that this rank has seen, each with the length of its part of the values.
    std::vector<std::array<unsigned int, 2>> own_members;
    std::vector<float> own_values;
  };
} // namespace Tenon::internal
