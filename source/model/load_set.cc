#include <tenon/model/load_set.h>

#include <unordered_map>
#include <unordered_set>

namespace Tenon
{
  namespace
  {
    /// Call @p change with each schedule, or vector of schedules, that a load has.
    void
    change_schedules(JointLoad &load, const auto &change)
    {
      for (VectorSchedule *vector :
           {&load.force, &load.moment, &load.follower_force, &load.follower_moment})
        change(*vector);
      std::ranges::for_each(load.director_couples, change);
    }

    void
    change_schedules(MemberLoad &load, const auto &change)
    {
      change(load.force);
      change(load.moment);
      std::ranges::for_each(load.director_couples, change);
      change(load.temperature);
      std::ranges::for_each(load.temperature_gradient, change);
    }

    void
    change_schedules(SolidLoad &load, const auto &change)
    {
      change(load.temperature);
      change(load.temperature_gradient);
    }

    /// Call @p visit with each load but the weight.
    void
    for_each_load(auto &loads, const auto &visit)
    {
      std::ranges::for_each(loads.on_joints, visit);
      for (auto &[member, on_member] : loads.on_members)
        std::ranges::for_each(on_member, visit);
      for (auto &[solid, on_solid] : loads.on_solids)
        std::ranges::for_each(on_solid, visit);
    }
  } // namespace

  LoadSet
  LoadSet::of(const Model &model)
  {
    LoadSet loads{.gravity = model.gravity, .gravity_case = model.gravity_case};
    for (unsigned int j = 0; j < model.joints.size(); ++j)
      if (const Joint &joint = model.joints[j]; joint.is_loaded())
        loads.on_joints.push_back({j, joint.force, joint.moment, joint.follower_force,
                                   joint.follower_moment, joint.director_couples});
    std::ranges::copy(model.joint_loads, std::back_inserter(loads.on_joints));
    for (unsigned int s = 0; s < model.solids.size(); ++s)
      if (!model.solids[s].loads.empty())
        loads.on_solids[s] = model.solids[s].loads;
    for (unsigned int m = 0; m < model.members.size(); ++m)
      if (!model.members[m].loads.empty())
        loads.on_members[m] = model.members[m].loads;
    return loads;
  }

  LoadSet
  LoadSet::combined(const Combination &combination) const
  {
    std::unordered_map<std::string, double> factors;
    for (const auto &[name, factor] : combination.factors)
      factors[name] += factor;
    factors[""] = 1;
    const auto factor_of = [&](const std::string &name)
    {
      const auto found = factors.find(name);
      return found != factors.end() ? found->second : 0;
    };
    const auto acting = [&]<typename Load>(const std::vector<Load> &loads)
    {
      std::vector<Load> scaled;
      for (const Load &load : loads)
        if (const double factor = factor_of(load.load_case); factor != 0)
          change_schedules(scaled.emplace_back(load),
                           [factor](auto &schedule) { schedule = schedule.scaled(factor); });
      return scaled;
    };
    const auto acting_on_parts = [&]<typename Map>(const Map &on_parts)
    {
      Map scaled;
      for (const auto &[part, loads] : on_parts)
        if (auto own = acting(loads); !own.empty())
          scaled.emplace_hint(scaled.end(), part, std::move(own));
      return scaled;
    };

    return {.gravity = gravity.scaled(factor_of(gravity_case)),
            .on_joints = acting(on_joints),
            .on_members = acting_on_parts(on_members),
            .on_solids = acting_on_parts(on_solids),
            .gravity_case = factor_of(gravity_case) != 0 ? gravity_case : "",
            .ground_acceleration = ground_acceleration};
  }

  LoadSet
  LoadSet::with_constant(const std::vector<std::string> &cases) const
  {
    const auto hold = [](auto &schedule) { schedule = schedule.held_constant(); };
    LoadSet held = *this;
    if (std::ranges::count(cases, gravity_case) > 0)
      hold(held.gravity);
    for_each_load(held,
                  [&](auto &load)
                  {
                    if (std::ranges::count(cases, load.load_case) > 0)
                      change_schedules(load, hold);
                  });
    return held;
  }

  std::vector<std::string>
  LoadSet::cases() const
  {
    std::vector<std::string> names;
    std::unordered_set<std::string> known = {""};
    const auto add = [&](const std::string &name)
    {
      if (known.insert(name).second)
        names.push_back(name);
    };
    add(gravity_case);
    for_each_load(*this, [&](const auto &load) { add(load.load_case); });
    return names;
  }

  Vector3
  LoadSet::field(const Instant &instant) const
  {
    return gravity(instant) - ground_acceleration(instant);
  }

  bool
  LoadSet::has_field() const
  {
    return !gravity.is_zero() || !ground_acceleration.is_zero();
  }

  std::span<const MemberLoad>
  LoadSet::on_member(const unsigned int member) const
  {
    const auto found = on_members.find(member);
    return found != on_members.end() ? std::span(found->second) : std::span<const MemberLoad>();
  }
} // namespace Tenon
