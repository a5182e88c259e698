#include <tenon/base/exceptions.h>

#include "input/load_reader.h"

namespace Tenon::internal
{
  namespace
  {
    /// The values of a load's keys as the user gives them, before they are checked against each
    /// other.
    struct LoadKeys
    {
      MemberLoad
      checked() const
      {
        MemberLoad result = load;
        if (at && (start || end || !taper.empty()))
          throw ValueError("At", "a load on one section has no Start, End or Taper.");
        result.start = at.value_or(start.value_or(0));
        result.end = at.value_or(end.value_or(1));
        if (!at && result.start >= result.end)
          throw ValueError("End", "must lie beyond Start. For a load on one section, use At.");
        if (!taper.empty() && taper.size() != 2)
          throw ValueError("Taper", "expected two factors, for the start and the end.");
        if (taper == std::vector<double>{0, 0})
          throw ValueError("Taper", "with two zeros, the load has no effect.");
        std::ranges::copy(taper, result.taper.begin());
        if (point.size() > 1)
          throw ValueError("Point", "expected one point.");
        if (!point.empty() && load.force.is_zero())
          throw ValueError("Point", "the load has no force, so this has no effect.");
        if (!point.empty())
          result.point = point[0];
        return result;
      }

      MemberLoad load;
      std::optional<double> at;
      std::optional<double> start;
      std::optional<double> end;
      std::vector<double> taper;
      std::vector<dealii::Point<2>> point;
    };
  } // namespace

  void
  declare_member_load(ParameterSet &keys, std::vector<MemberLoad> &loads)
  {
    const auto input = std::make_shared<LoadKeys>();
    MemberLoad &load = input->load;
    keys
      .add("At", input->at,
           "The fraction of the length at which the load acts. Without it, the load is per length "
           "at rest.")
      .at_least(0)
      .at_most(1);
    keys
      .add("Start", input->start, "The fraction at which a distributed load starts; by default 0.")
      .at_least(0)
      .at_most(1);
    keys.add("End", input->end, "The fraction at which it ends; by default 1.")
      .at_least(0)
      .at_most(1);
    keys.add("Taper", input->taper,
             "Factors at its start and end, between which it varies linearly.");
    keys.add("Force", load.force, "The final force.");
    keys.add("Moment", load.moment, "The final moment.");
    keys.add("Director couple 1", load.director_couples[0],
             "A vector that works on the section's direction 1.");
    keys.add("Director couple 2", load.director_couples[1],
             "A vector that works on its direction 2.");
    keys.add_choice("Directions", load.directions, {"global", "section"},
                    "In which the vectors are given, at rest.");
    keys.add("Follower", load.is_follower, "Whether they turn with the section.");
    keys.add("Point", input->point,
             "Where the force acts, in the section as drawn. By default on the axis.");
    keys.after_reading([input, &loads] { loads.push_back(input->checked()); });
  }
} // namespace Tenon::internal
