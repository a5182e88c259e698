#pragma once

#include <tenon/simulation/simulation.h>

#include "report/record.h"

namespace Tenon::internal
{
  /**
   * Records curves against time within a budget, without losing their peaks. With a stride of 1, a
   * snapshot has one value for each curve. Otherwise it covers that many steps, and has four: the
   * least value, the steps from the snapshot's own to that, and the same for the greatest.
   */
  class TimeCurves
  {
  public:
    explicit TimeCurves(const Simulation &simulation);

    /**
     * Add the present step, which must be one in time. The histories get the kinetic and the strain
     * energy, the work and the dissipated energy, and then for each of the joints its displacement,
     * rotation, reaction force and moment, velocity and angular velocity. The other histories get
     * the displacements of all joints, if there are more and there is room.
     */
    void add_step(const Results &results, ReportRecord &record) const;

    std::vector<unsigned int> joints;
  };
} // namespace Tenon::internal
