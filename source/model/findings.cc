#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "model/findings.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    constexpr std::size_t most_places = 1000;
    constexpr std::size_t most_described = 5;

    /// The texts from which the message for one kind is put together.
    struct Wording
    {
      const char *name;
      bool is_warning;

      /// The words that follow the count, in the singular and in the plural.
      const char *of_one;
      const char *of_several;
      const char *advice;
    };

    /// The wording of each kind, in the order of Slip.
    constexpr std::array<Wording, 11> wordings = {
      {{"coincident joints", true,
        "pair of joints is at or almost at one place, and nothing joins them",
        "pairs of joints are at or almost at one place, and nothing joins them",
        "Use one joint for both, or join them by a Tie."},
       {"joints on members", true, "joint lies on a member and is not linked to it",
        "joints lie on members and are not linked to them",
        "Add that subsection Link to the Member, or cut the member in two there."},
       {"loose joints", true, "joint has nothing attached", "joints have nothing attached",
        "A load or a support there does not act on the structure."},
       {"overlapping members", true, "pair of members overlaps", "pairs of members overlap",
        "Their stiffness and weight count twice."},
       {"deep sections", true, "member is shorter than its section is deep",
        "members are shorter than their sections are deep",
        "Check the units: sections and positions need the same one. A stub that is truly so short "
        "is better given as an Offset, a Tie or a brick."},
       {"leaning members", true,
        "member is so nearly vertical that the directions of its section are a guess",
        "members are so nearly vertical that the directions of their sections are a guess",
        "Set Up, which is direction 2: a vertical member has 1, 0, 0."},
       {"scaled solids", true, "solid is out of scale with the joints",
        "solids are out of scale with the joints",
        "Check the units: meshes and positions need the same one, or the solid a Scale."},
       {"distant solids", true, "solid is far from a joint that it is linked to",
        "solids are far from joints that they are linked to",
        "The link acts as a long rigid arm. Check the units of the mesh, and that it is in global "
        "coordinates."},
       {"crossing members", false, "pair of members crosses without being joined",
        "pairs of members cross without being joined",
        "To join two, link both to a joint at that place."},
       {"separate pieces", false, "piece is joined to nothing else",
        "separate pieces make up the model", "No force passes between them."},
       {"crowded members", false, "check was cut short, as too many parts lie close together",
        "checks were cut short, as too many parts lie close together",
        "There may be more than is listed."}}};
    static_assert(wordings.size() == static_cast<std::size_t>(Slip::crowded_members) + 1);
  } // namespace

  std::vector<std::string>
  slip_names()
  {
    std::vector<std::string> names(wordings.size());
    std::ranges::transform(wordings, names.begin(), &Wording::name);
    return names;
  }

  void
  check_meant(const Model &model)
  {
    if (model.meant.empty())
      return;
    std::vector<std::string> names(model.joints.size());
    std::ranges::transform(model.joints, names.begin(), &Joint::name);
    for (unsigned int part = 0; part < model.n_parts(); ++part)
      names.push_back(model.part_name(part));
    std::ranges::sort(names);

    const std::vector<std::string> kinds = slip_names();
    for (const auto &[kind, meant_names] : model.meant)
    {
      if (std::ranges::count(kinds, kind) == 0)
        throw ValueError(
          "Meant", fmt::format("\"{}\" is no kind of finding. {}", kind, suggest(kind, kinds)));
      for (const std::string &name : meant_names)
        if (!std::ranges::binary_search(names, name))
          throw ValueError("Meant", fmt::format("no joint, member or solid is named \"{}\". {}",
                                                name, suggest(name, names)));
    }
  }

  Findings::Findings(const Model &model)
    : model(model)
    , tallies(wordings.size())
  {
    check_meant(model);
    for (std::size_t i = 0; i < wordings.size(); ++i)
      if (const auto meant = model.meant.find(wordings[i].name); meant != model.meant.end())
      {
        tallies[i].is_wanted = !meant->second.empty();
        tallies[i].meant_names.insert(meant->second.begin(), meant->second.end());
      }
  }

  bool
  Findings::wants(const Slip slip) const
  {
    return tallies[static_cast<std::size_t>(slip)].is_wanted;
  }

  bool
  Findings::add(const Slip slip, Finding::Place place, const std::function<std::string()> &describe)
  {
    Tally &tally = tallies[static_cast<std::size_t>(slip)];
    if (!tally.is_wanted ||
        std::ranges::any_of(place.joints, [&](const unsigned int joint)
                            { return tally.meant_names.contains(model.joints[joint].name); }) ||
        std::ranges::any_of(place.parts, [&](const unsigned int part)
                            { return tally.meant_names.contains(model.part_name(part)); }))
      return false;
    ++tally.count;
    if (tally.places.size() < most_places)
      tally.places.push_back(std::move(place));
    if (tally.descriptions.size() < most_described)
      tally.descriptions.push_back(describe());
    return true;
  }

  std::vector<Finding>
  Findings::summary() const
  {
    std::vector<Finding> findings;
    for (std::size_t i = 0; i < tallies.size(); ++i)
      if (const Tally &tally = tallies[i]; tally.count > 0)
      {
        const Wording &wording = wordings[i];
        const std::size_t n_more = tally.count - tally.descriptions.size();
        findings.push_back(
          {wording.name, wording.is_warning,
           fmt::format("{} {}: {}{}. {} If all is as it should be, set \"Meant = {}\".",
                       tally.count, tally.count == 1 ? wording.of_one : wording.of_several,
                       fmt::join(tally.descriptions, "; "),
                       n_more > 0 ? fmt::format("; and {} more", n_more) : "", wording.advice,
                       wording.name),
           tally.count, tally.places});
      }
    return findings;
  }
} // namespace Tenon::internal
