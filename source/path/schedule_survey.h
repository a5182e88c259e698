#pragma once

#include <tenon/model/load_set.h>

#include "structure/structure.h"

#include <map>

namespace Tenon::internal
{
  /// What the schedules of all loads and prescribed motions demand of the steps.
  class ScheduleSurvey
  {
  public:
    /// Collective.
    ScheduleSurvey(const Structure &structure, const LoadSet &loads);

    /// The next load factor at which a step must end: a corner of a schedule, or 1.
    double next_stop(double load_factor) const;

    /// Whether all have the same values at both times and between them. Collective.
    bool is_steady(double start, double end) const;

    /// The times at which a step should end, and those of them at which a load or a prescribed
    /// velocity jumps.
    std::vector<double> time_corners;
    std::vector<double> time_jumps;

    /// Load factors that are closer than this count as one stop.
    static constexpr double resolution = 1e-7;

    /// Whether all grow in proportion to the load factor.
    bool is_proportional = true;

    /// The largest change of the load factor that the constraints can follow.
    double largest_load_step = std::numeric_limits<double>::infinity();

  private:
    void add(const Schedule &schedule, bool is_motion = false);

    MPI_Comm communicator;

    /// The distinct functions of this rank, by their text and whether they are motions.
    std::map<std::pair<std::string, bool>, Schedule> functions;

    std::vector<double> corners;
  };
} // namespace Tenon::internal
