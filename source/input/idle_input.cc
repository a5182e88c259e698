#include "base/text.h"
#include "input/idle_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace Tenon::internal
{
  namespace
  {
    /// Of the subsections of a kind, those that a test picks, with their places.
    std::vector<std::string>
    parts_where(const Subsection &parameters,
                const std::string &kind,
                const std::function<bool(const std::string &, const Subsection &)> &is_idle)
    {
      std::vector<std::string> found;
      for (const Subsection &part : parameters.subsections)
        if (part.heading.starts_with(kind + ' '))
          if (const std::string name = part.heading.substr(kind.size() + 1); is_idle(name, part))
            found.push_back(fmt::format("\"{}\" ({})", name, part.location.to_string()));
      return found;
    }

    std::string
    value_in(const Subsection &subsection, const std::string &key)
    {
      const Subsection::Entry *entry = subsection.find(key);
      return entry != nullptr ? entry->value : "";
    }
  } // namespace

  std::vector<std::string>
  find_idle_input(const Job &job)
  {
    const Model &model = job.model;
    std::vector<std::string> warnings;
    const auto warn = [&warnings](const std::string &cause, const std::vector<std::string> &parts)
    {
      if (!parts.empty())
        warnings.push_back(fmt::format("{}: {}.", cause, join(parts, 6)));
    };
    if (model.is_empty())
      return warnings;

    std::set<std::string> sections;

    std::set<std::string> materials;
    for (const Member &member : model.members)
      if (sections.insert(member.section->name).second)
        for (const auto &region : member.section->mesh->regions)
          materials.insert(region->filling.material_name);
    warn("no member has the section", parts_where(job.parameters, "Section",
                                                  [&](const std::string &name, const Subsection &)
                                                  { return !sections.contains(name); }));
    if (model.solids.empty())
      warn("no member is made of the material",
           parts_where(job.parameters, "Material",
                       [&](const std::string &name, const Subsection &)
                       { return !materials.contains(name); }));
    if (model.gravity.is_zero())
      warn("there is no Gravity, so the Density has no effect in",
           parts_where(job.parameters, "Material",
                       [](const std::string &, const Subsection &keys)
                       { return value_in(keys, "Density") != "0"; }));

    std::vector<std::string> bricks;
    std::vector<std::string> unloaded;
    for (const Member &member : model.members)
    {
      if (member.body_type().is_distributed() && member.formulation != Formulation::locking_free)
        bricks.push_back('"' + member.name + '"');
      for (const MemberLoad &load : member.loads)
        if (load.force.is_zero() && load.moment.is_zero() &&
            std::ranges::all_of(load.director_couples, &VectorSchedule::is_zero))
          unloaded.push_back('"' + member.name + '"');
    }
    warn("the Formulation is for beams, and has no effect in", bricks);
    warn("a Load has no force, moment or couple, and so no effect, in", unloaded);

    for (const Subsection &analysis : job.parameters.subsections)
      if (analysis.heading == "Analysis" && value_in(analysis, "Start from beams") == "false" &&
          std::ranges::none_of(model.members, [](const Member &member)
                               { return member.body_type().is_distributed(); }))
        warnings.emplace_back("there are no bricks, so \"Start from beams\" has no effect.");
    return warnings;
  }
} // namespace Tenon::internal
