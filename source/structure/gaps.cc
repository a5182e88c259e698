#include "base/collective.h"
#include "body/bar/bar.h"
#include "joint/gapped.h"
#include "structure/gaps.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    const Gapped &
    gapped_of(const Gaps::Own &gap)
    {
      return dynamic_cast<const Gapped &>(*gap.constraint->constraint);
    }

    OpenGap
    name_of(const Structure &structure, const Gaps::Own &gap)
    {
      const PlacedConstraint &placed = *gap.constraint;
      if (gap.cell != nullptr)
        return {OpenGap::Kind::bar, placed.part.value()};
      const unsigned int component = gapped_of(gap).gaps[gap.place].component;
      if (placed.role == PlacedConstraint::Role::support)
        return {OpenGap::Kind::support, placed.joint, component};
      if (placed.role == PlacedConstraint::Role::link)
        return {OpenGap::Kind::link, placed.number - structure.first_links[0], component};
      return {OpenGap::Kind::tie, placed.number - structure.first_tie, component};
    }
  } // namespace

  Gaps::Gaps(const Structure &structure)
    : structure(structure)
  {
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.layout.has_gaps)
        for (unsigned int k = 0; k < dynamic_cast<const Gapped &>(*placed.constraint).gaps.size();
             ++k)
          own.push_back({0, &placed, nullptr, k});
    for (const PlacedCell &cell : structure.cells)
      if (const auto *bar = dynamic_cast<const Bar *>(cell.placed_body->body.get());
          bar != nullptr && bar->is_one_way())
        own.push_back({0,
                       &*std::ranges::lower_bound(structure.constraints,
                                                  structure.first_links[cell.placed_body->part] + 1,
                                                  {}, &PlacedConstraint::number),
                       &cell, 0});

    using Key = std::array<unsigned int, 4>;
    const auto key_of = [&](const Own &gap) -> Key
    {
      const OpenGap name = name_of(structure, gap);
      return {static_cast<unsigned int>(name.kind), name.index, name.component, gap.place};
    };
    std::vector<Key> keys;
    std::ranges::transform(own, std::back_inserter(keys), key_of);
    keys = concatenate(structure.communicator, keys);
    std::ranges::sort(keys);
    for (Own &gap : own)
      gap.number = std::ranges::lower_bound(keys, key_of(gap)) - keys.begin();
    for (const Key &key : keys)
      names.push_back({static_cast<OpenGap::Kind>(key[0]), key[1], key[2]});
  }

  double
  Gaps::scale_of(const std::size_t gap) const
  {
    return names[gap].component / 3 != 1 ? structure.typical_length : 1;
  }

  std::vector<GapSetting>
  Gaps::settings(const State &state) const
  {
    std::vector<Numbered<GapSetting>> local;
    for (const Own &gap : own)
    {
      GapSetting setting =
        gap.cell != nullptr ?
          GapSetting::read(std::span(state.history).subspan(gap.cell->first_history), false) :
          gapped_of(gap).setting(
            std::span(state.constraint_variables).subspan(gap.constraint->first_variable),
            gap.place);
      setting.held_at /= scale_of(gap.number);
      local.push_back({static_cast<unsigned int>(gap.number), setting});
    }
    return collect(structure.communicator, local);
  }

  void
  Gaps::set(State &state, const std::vector<GapSetting> &settings) const
  {
    for (const Own &gap : own)
    {
      GapSetting setting = settings[gap.number];
      setting.held_at *= scale_of(gap.number);
      if (gap.cell != nullptr)
        setting.write(std::span(state.history).subspan(gap.cell->first_history), false);
      else
        gapped_of(gap).set(
          std::span(state.constraint_variables).subspan(gap.constraint->first_variable), gap.place,
          setting);
    }
  }

  std::vector<GapReading>
  Gaps::readings(const State &state) const
  {
    std::vector<Numbered<GapReading>> local;
    for (const Own &gap : own)
    {
      const GapReading reading =
        gap.cell != nullptr ? dynamic_cast<const Bar &>(*gap.cell->placed_body->body)
                                .read_gap(state.input_of(*gap.cell, state.values_on(*gap.cell))) :
                              gapped_of(gap).read(state.of_constraint(*gap.constraint), gap.place);
      const double scale = scale_of(gap.number);
      const double factor = state.instant.constant_factor;
      local.push_back({static_cast<unsigned int>(gap.number),
                       {reading.opening / (scale * factor), reading.force * scale / factor}});
    }
    return collect(structure.communicator, local);
  }

  std::vector<OpenGap>
  Gaps::open_in(const State &state) const
  {
    // A component with two stops counts as open if it is at neither.
    std::vector<OpenGap> open;
    const std::vector<GapSetting> all = empty() ? std::vector<GapSetting>() : settings(state);
    const auto is_closed = [&](const std::size_t i) { return all[i] == GapSetting(); };
    for (std::size_t i = 0, next = 0; i < all.size(); i = next)
    {
      const auto key = [&](const std::size_t k)
      { return std::tuple(names[k].kind, names[k].index, names[k].component); };
      next = i + 1 < all.size() && key(i + 1) == key(i) ? i + 2 : i + 1;
      if (!is_closed(i) && !is_closed(next - 1))
        open.push_back(names[i]);
    }
    return open;
  }

  std::string
  Gaps::describe(const std::size_t gap) const
  {
    const Model &model = structure.model;
    const auto &[kind, index, component] = names[gap];
    if (kind == OpenGap::Kind::bar)
      return fmt::format("the bar \"{}\" goes slack", model.members[index].name);
    if (kind == OpenGap::Kind::support)
      return fmt::format("the joint \"{}\" lifts off in {}{}", model.joints[index].name,
                         "ur"[component / 3], "xyz"[component % 3]);
    const auto part = std::ranges::upper_bound(
                        structure.first_links,
                        structure.first_links.empty() ? 0 : structure.first_links[0] + index) -
                      structure.first_links.begin();
    return fmt::format(
      "{} \"{}\" moves away from its stop in {}",
      kind == OpenGap::Kind::tie ? "the tie" : "a link of",
      kind == OpenGap::Kind::tie ? model.ties[index].name : model.part_name(part - 1),
      component < 6 ? fmt::format("{}{}", "ur"[component / 3], 1 + component % 3) : "s");
  }
} // namespace Tenon::internal
