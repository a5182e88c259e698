#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "joint/sliding_link.h"
#include "structure/sliding.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  std::vector<SlidingLoad>
  sliding_loads_on(const PlacedBody &placed, const State &state)
  {
    const Structure &structure = state.discretization();
    std::vector<SlidingLoad> loads;
    if (!structure.has_sliding_links || placed.part >= structure.geometries.size())
      return loads;
    for (const unsigned int link : structure.geometries[placed.part].sliding_stations)
    {
      const PlacedConstraint &constraint =
        *std::ranges::lower_bound(structure.constraints, structure.first_links[placed.part] + link,
                                  {}, &PlacedConstraint::number);
      loads.push_back(SlidingLink::in(*constraint.constraint)
                        ->load(std::span(state.values).subspan(constraint.own_unknown(0).local)));
    }
    return loads;
  }

  void
  keep_on_members(const State &accepted, const State &trial)
  {
    // Both are shares of the member's length.
    constexpr double round_off = 1e-9;
    constexpr double at_end = 1e-3;

    const Structure &structure = trial.discretization();
    const auto check = [&](const PlacedBody &placed)
    {
      const MemberGeometry &geometry = structure.geometries[placed.part];
      const Member &member = structure.model.members[placed.part];
      const std::vector<SlidingLoad> loads = sliding_loads_on(placed, trial);
      for (std::size_t k = 0; k < loads.size(); ++k)
      {
        const double at = loads[k].s / geometry.axis.length();
        if (std::abs(at - 0.5) <= 0.5 + round_off)
          continue;
        const std::vector<Joint> &joints = structure.model.joints;
        const std::string event =
          fmt::format(R"(joint "{}" runs off the member "{}", at its end "{}")",
                      joints[member.links()[geometry.sliding_stations[k]]->joint].name, member.name,
                      joints[(at < 0 ? member.from : member.to).joint].name);
        const double before = sliding_loads_on(placed, accepted)[k].s / geometry.axis.length();
        if (std::abs(before - (at < 0 ? 0 : 1)) > at_end)
          throw StepFailure("the " + event);
        throw AnalysisError(
          fmt::format("The {}, after the {} {:.6g}. Lengthen the member, or give the link Stops.",
                      event, accepted.instant.time ? "time" : "load factor",
                      accepted.instant.time.value_or(accepted.load_factor())));
      }
    };
    if (structure.has_sliding_links)
      collectively(structure.communicator,
                   [&] { std::ranges::for_each(structure.member_bodies(), check); });
  }

  void
  refuse_long_travels(const Structure &structure)
  {
    constexpr double longest_share = 1e-3;
    const auto check = [&](const PlacedConstraint &placed)
    {
      const SlidingLink *link = SlidingLink::in(*placed.constraint);
      if (link != nullptr &&
          std::abs(link->prescribed_travel(Instant{1})) >
            longest_share * structure.geometries[placed.part.value()].axis.length())
        throw InputError(fmt::format(
          R"(Link "{}" has a Motion along its member, but to first order a joint acts where it starts. Use "Type = static", or put the joint At the place that you mean.)",
          structure.model.link_name(placed.part.value(), placed.joint)));
    };
    if (structure.has_sliding_links)
      collectively(structure.communicator,
                   [&] { std::ranges::for_each(structure.constraints, check); });
  }
} // namespace Tenon::internal
