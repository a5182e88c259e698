#include "base/text.h"
#include "input/saf/reader.h"
#include "model/load_cases.h"
#include "run/idle_input.h"

#include <fmt/format.h>

#include <algorithm>

namespace Tenon::internal
{
  namespace
  {
    /// Return the names and locations of the subsections of one kind for which @p is_idle holds.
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

    /// Return the names that start with "#", which the user may have meant as comments. If all
    /// names do, they are taken to be numbers like "#1", and none is returned.
    template <typename Part>
    std::vector<std::string>
    commented_out(const std::vector<Part> &parts)
    {
      std::vector<std::string> names;
      for (const Part &part : parts)
        if (part.name.starts_with('#'))
          names.push_back('"' + part.name + '"');
      return names.size() < parts.size() ? names : std::vector<std::string>();
    }

    std::vector<std::string>
    joints_where(const Model &model, const std::function<bool(const Joint &)> &holds)
    {
      std::vector<std::string> names;
      for (const Joint &joint : model.joints)
        if (holds(joint))
          names.push_back('"' + joint.name + '"');
      return names;
    }

    bool
    is_moving(const Joint &joint)
    {
      return joint.velocity || joint.angular_velocity;
    }

    std::vector<std::string>
    joints_with_empty_loads(const Model &model)
    {
      std::vector<std::string> names;
      for (const JointLoad &load : model.joint_loads)
        if (!as_joint(load).is_loaded())
          names.push_back('"' + model.joints[load.joint].name + '"');
      return names;
    }

    std::vector<std::string>
    solids_with_empty_loads(const Model &model)
    {
      std::vector<std::string> names;
      for (const Solid &solid : model.solids)
        for (const SolidLoad &load : solid.loads)
          if (load.temperature.is_zero() && load.temperature_gradient.is_zero())
            names.push_back('"' + solid.name + '"');
      return names;
    }

    std::vector<std::string>
    unused_cases(const Model &model)
    {
      if (model.combinations.empty())
        return {};
      std::set<std::string> used;
      for (const Combination &combination : model.combinations)
        for (const auto &[name, factor] : combination.factors)
          if (factor != 0)
            used.insert(name);
      std::vector<std::string> names;
      for (const std::string &name : LoadSet::of(model).cases())
        if (!used.contains(name))
          names.push_back('"' + name + '"');
      return names;
    }

    std::string
    value_in(const Subsection &subsection, const std::string &key)
    {
      const Subsection::Entry *entry = subsection.find(key);
      return entry != nullptr ? entry->value : "";
    }
  } // namespace

  std::vector<std::string>
  find_idle_input(const Job &job, const std::set<std::string> &materials_of_solids)
  {
    const Model &model = job.model;
    std::vector<std::string> warnings;
    const auto warn = [&warnings](const std::string &cause, const std::vector<std::string> &parts)
    {
      if (!parts.empty())
        warnings.push_back(fmt::format("{}: {}.", cause, join(parts, 6)));
    };
    for (const Subsection &section : job.parameters.subsections)
      warn("a Region without a Material or fibres has no effect",
           parts_where(section, "Region",
                       [](const std::string &, const Subsection &keys)
                       {
                         return std::ranges::all_of(keys.entries, [](const Subsection::Entry &entry)
                                                    { return entry.key == "Parts"; });
                       }));
    if (model.is_empty())
      return warnings;

    for (const auto &names : {commented_out(model.joints), commented_out(model.members)})
      warn("# starts no comment in a table, so these are part of the model", names);

    std::set<std::string> sections;
    std::set<std::string> materials = materials_of_solids;
    for (const Member &member : model.members)
      for (const Section *section : {member.section.get(), member.end_section.get()})
        if (section != nullptr && sections.insert(section->name).second)
          for (const auto &region : section->mesh->regions)
            materials.insert(region->filling.material_name);
    warn("no member has the section", parts_where(job.parameters, "Section",
                                                  [&](const std::string &name, const Subsection &)
                                                  { return !sections.contains(name); }));
    warn(model.solids.empty() ? "no member is made of the material" :
                                "no member or solid is made of the material",
         parts_where(job.parameters, "Material",
                     [&](const std::string &name, const Subsection &)
                     { return !materials.contains(name); }));
    const bool needs_masses =
      !model.gravity.is_zero() || model.spin.norm() > 0 || job.analysis->has_inertia();

    // A workbook lists a density whether it is needed or not.
    if (!needs_masses && !saf::is_workbook(job.parameters.location.source))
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
        if (load.force.is_zero() && load.moment.is_zero() && !load.has_temperature() &&
            std::ranges::all_of(load.director_couples, &VectorSchedule::is_zero))
          unloaded.push_back('"' + member.name + '"');
    }
    warn("the Formulation is for beams, and has no effect in", bricks);
    warn("a Load has no force, moment or couple, and so no effect, in", unloaded);
    warn("a Load has no force, moment or couple, and so no effect, at the joint",
         joints_with_empty_loads(model));
    warn("a Load has no temperature, and so no effect, in the solid",
         solids_with_empty_loads(model));
    warn("no combination has the load case, so it has no effect", unused_cases(model));
    if (!model.gravity_case.empty() && model.gravity.is_zero())
      warnings.push_back(fmt::format("{}: \"Gravity case\" has no effect without Gravity.",
                                     job.parameters.location_of("Gravity case").to_string()));

    const SolverSettings &settings = job.solver_settings;
    const Subsection &analysis =
      *std::ranges::find(job.parameters.subsections, "Analysis", &Subsection::heading);
    const auto warn_if = [&](const bool is_idle, const std::string &key, const std::string &cause)
    {
      if (is_idle)
        warnings.push_back(fmt::format("{}: \"{}\" has no effect {}.",
                                       analysis.location_of(key).to_string(), key, cause));
    };
    if (value_in(analysis, "Duration").empty())
      warn("the analysis is not dynamic, so the velocity has no effect at",
           joints_where(model, &is_moving));
    if (!needs_masses)
      warn("there is no Gravity, so the Mass has no effect at",
           joints_where(model, &Joint::has_inertia));

    warn_if(value_in(analysis, "Start from beams") == "false" &&
              std::ranges::none_of(model.members, [](const Member &member)
                                   { return member.body_type().is_distributed(); }),
            "Start from beams", "where there are no bricks");
    warn_if(!settings.imperfection.empty() &&
              std::ranges::count(settings.imperfection, 0.) == std::ssize(settings.imperfection),
            "Imperfection", "if it is zero");
    warn_if(value_in(analysis, "Type") == "linear" &&
              settings.tolerance != SolverSettings().tolerance,
            "Tolerance", "in a linear analysis");
    if (value_in(analysis, "Type") == "buckling")
    {
      const std::string cause = "in a buckling analysis";
      warn_if(value_in(analysis, "Linear solver") != "direct", "Linear solver", cause);
      warn_if(settings.tolerance != SolverSettings().tolerance, "Tolerance", cause);
      warn_if(!value_in(analysis, "Constant cases").empty() && model.combinations.size() > 1 &&
                std::ranges::none_of(job.parameters.subsections, [](const Subsection &part)
                                     { return part.heading.starts_with("Combination "); }),
              "Constant cases", "on the other cases, unless a Combination has them act together");
      warn_if(!settings.condense_members, "Condense members", cause);
      warn_if(settings.report_condition_numbers, "Report condition numbers", cause);
    }
    return warnings;
  }
} // namespace Tenon::internal
