#include "base/collective.h"
#include "path/schedule_survey.h"

namespace Tenon::internal
{
  ScheduleSurvey::ScheduleSurvey(const Structure &structure, const LoadSet &loads)
    : communicator(structure.communicator)
  {
    const auto add_all = [&](const auto &...vectors)
    {
      for (const VectorSchedule *vector : {&vectors...})
        for (const Schedule &component : vector->components)
          add(component);
    };
    add_all(loads.gravity, loads.ground_acceleration);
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
        add(schedule, true);
      largest_load_step = std::min(largest_load_step, placed.constraint->largest_load_step());
    }
    is_proportional = !dealii::Utilities::MPI::logical_or(!is_proportional, structure.communicator);
    largest_load_step = dealii::Utilities::MPI::min(largest_load_step, structure.communicator);
    for (std::vector<double> *list : {&corners, &time_corners, &time_jumps})
    {
      std::ranges::sort(*list);
      list->erase(std::unique(list->begin(), list->end()), list->end());
      *list = concatenate(structure.communicator, *list);
      std::ranges::sort(*list);
    }
  }

  void
  ScheduleSurvey::add(const Schedule &schedule, const bool is_motion)
  {
    is_proportional = is_proportional && schedule.is_proportional();
    if (!schedule.is_of_time())
      std::ranges::copy(schedule.corners(), std::back_inserter(corners));
    else if (functions.try_emplace({schedule.text(), is_motion}, schedule).second)
    {
      std::ranges::copy(schedule.corners(), std::back_inserter(time_corners));
      std::ranges::copy(is_motion ? schedule.corners() : schedule.jumps(),
                        std::back_inserter(time_jumps));
    }
  }

  bool
  ScheduleSurvey::is_steady(const double start, const double end) const
  {
    const auto varies = [&](const auto &named)
    {
      const auto at = [&](const double share) {
        return named.second(Instant{1, std::lerp(start, end, share)});
      };
      return at(0.01) != at(0.4) || at(0.4) != at(0.99);
    };
    return !dealii::Utilities::MPI::logical_or(std::ranges::any_of(functions, varies),
                                               communicator);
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
