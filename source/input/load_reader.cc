#include <tenon/base/exceptions.h>

#include "base/parameters/commas.h"
#include "base/parameters/expression.h"
#include "base/text.h"
#include "input/load_reader.h"

#include <fmt/format.h>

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
        if (at && load.has_temperature())
          throw ValueError("At", "a temperature acts along a stretch. Give its Start and End.");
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

    /// Members with the same text share one profile, and with it the response of their section.
    std::shared_ptr<const TemperatureProfile>
    profile_from(const std::string &text)
    {
      thread_local std::map<std::string, std::shared_ptr<const TemperatureProfile>> known;
      if (!known.contains(text))
        known.emplace(text, std::make_shared<TemperatureProfile>(section_function_from(text)));
      return known.at(text);
    }

    void
    declare_temperature(ParameterSet &keys, MemberLoad &load)
    {
      const auto profile = std::make_shared<std::string>();
      keys.add_custom(
        "Temperature",
        "The final rise in temperature at the axis. An expression in zeta1 and zeta2 gives it over "
        "the section as drawn.",
        [&load, profile](const std::string &text)
        {
          if (text.find("zeta") == std::string::npos)
            return parse_value(text, load.temperature);
          load.temperature = 1;
          load.temperature_profile = profile_from(*profile = text);
        },
        [&load, profile] { return profile->empty() ? load.temperature.text() : *profile; });
      keys.add_custom(
        "Temperature gradient", "Its slopes along the section's directions 1 and 2.",
        [&load](const std::string &text)
        {
          refuse_commas_in_numbers(text);
          const std::vector<std::string> slopes = split(text, ',');
          if (slopes.size() != 2)
            throw InputError("expected two slopes, along the section's directions 1 and 2.");
          std::ranges::transform(slopes, load.temperature_gradient.begin(), schedule_from);
        },
        [&load] {
          return load.temperature_gradient[0].text() + ", " + load.temperature_gradient[1].text();
        });
    }
  } // namespace

  std::string
  case_named(const std::string &text)
  {
    if (split(text + ",.", ',').size() != 2)
      throw InputError(fmt::format("a load belongs to one case, whose name has no comma and no "
                                   "open bracket, but found \"{}\".",
                                   text));
    return collapse_spaces(text);
  }

  void
  declare_case(ParameterSet &keys,
               const std::string &key,
               std::string &name,
               const std::string &help)
  {
    keys.add_custom(
      key, help, [&name](const std::string &text) { name = case_named(text); },
      [&name] { return name; });
  }

  void
  declare_case(ParameterSet &keys, std::string &name)
  {
    declare_case(keys, "Case", name,
                 "The name of its load case. Without one, it acts in every combination.");
  }

  void
  declare_joint_load(ParameterSet &keys, JointLoad &load)
  {
    declare_case(keys, load.load_case);
    keys.add("Force", load.force, "The final force, of fixed direction.");
    keys.add("Moment", load.moment, "The final moment, of fixed direction.");
    keys.add("Follower force", load.follower_force, "A force that turns with the joint.");
    keys.add("Follower moment", load.follower_moment, "A moment that turns with the joint.");
    for (unsigned int d = 0; d < 3; ++d)
      keys.add(std::string("Director couple ") + "xyz"[d], load.director_couples[d],
               "As for the Joint.");
  }

  void
  declare_member_load(ParameterSet &keys, std::vector<MemberLoad> &loads)
  {
    const auto input = std::make_shared<LoadKeys>();
    MemberLoad &load = input->load;
    declare_case(keys, load.load_case);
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
    declare_temperature(keys, load);
    keys.after_reading([input, &loads] { loads.push_back(input->checked()); });
  }
} // namespace Tenon::internal
