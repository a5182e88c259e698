#include "base/collective.h"
#include "path/schedule_survey.h"

namespace Tenon::internal
{
  ScheduleSurvey::ScheduleSurvey(const Structure &structure, const LoadSet &loads)
  {
    const auto add_all = [&](const auto &...vectors)
    {
      for (const VectorSchedule *vector : {&vectors...})
        for (const Schedule &component : vector->components)
          add(component);
    };
    add_all(loads.gravity);
    for (const JointLoad &load : loads.on_joints)
      add_all(load.force, load.moment, load.follower_force, load.follower_moment,
              load.director_couples[0], load.director_couples[1], load.director_couples[2]);
    for (const auto &[member, on_member] : loads.on_members)
      for (const MemberLoad &load : on_member)
      {
        add_all(load.force, load.moment, load.director_couples[0], load.director_couples[1]);
        add(load.temperature);
        add(load.temperature_gradient[0]);
        add(load.temperature_gradient[1]);
      }
    for (const auto &[solid, on_solid] : loads.on_solids)
      for (const SolidLoad &load : on_solid)
      {
        add(load.temperature);
        add_all(load.temperature_gradient);
      }

    // Only its own rank knows a constraint.
    for (const PlacedConstraint &placed : structure.constraints)
    {
      for (const Schedule &schedule : placed.layout.has_schedules ?
                                        placed.constraint->layout().schedules :
                                        std::vector<Schedule>())
        add(schedule);
      largest_load_step = std::min(largest_load_step, placed.constraint->largest_load_step());
    }
    is_proportional = !dealii::Utilities::MPI::logical_or(!is_proportional, structure.communicator);
    largest_load_step = dealii::Utilities::MPI::min(largest_load_step, structure.communicator);
    std::ranges::sort(corners);
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    corners = concatenate(structure.communicator, corners);
    std::ranges::sort(corners);
  }

  void
  ScheduleSurvey::add(const Schedule &schedule)
  {
    is_proportional = is_proportional && schedule.is_proportional();
    std::ranges::copy(schedule.corners(), std::back_inserter(corners));
  }

  double
  ScheduleSurvey::next_stop(const double load_factor) const
  {
    const auto next = std::ranges::upper_bound(corners, load_factor + resolution);
    return next != corners.end() ? *next :
           load_factor < 1       ? 1 :
                                   std::numeric_limits<double>::infinity();
  }
} // namespace Tenon::internal
