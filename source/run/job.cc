#include <tenon/base/exceptions.h>
#include <tenon/run/job.h>

#include "base/parameters/expression.h"
#include "base/plugin_libraries.h"
#include "input/meant_reader.h"
#include "input/model_reader.h"
#include "input/recorded_parameters.h"
#include "model/load_cases.h"
#include "run/given_input.h"
#include "run/idle_input.h"
#include "run/job_keys.h"
#include "structure/structure.h"

namespace Tenon
{
  namespace
  {
    constexpr const char *libraries_key = "Additional shared libraries";

    /// Returns their absolute paths.
    std::vector<std::string>
    load_libraries(const Subsection &input)
    {
      const Subsection::Entry *entry = input.find(libraries_key);
      std::vector<std::string> paths;
      for (const std::string &name : internal::split(entry != nullptr ? entry->value : "", ','))
        try
        {
          internal::load_plugin_library(paths.emplace_back(entry->location.resolve(name)));
        }
        catch (const InputError &error)
        {
          throw InputError(
            fmt::format("{}: {}: {}", entry->location.to_string(), libraries_key, error.what()));
        }
      return paths;
    }

    /// The analysis checks this too, but cannot name the line.
    void
    check_constant_cases(ParameterSet &keys, const Model &model)
    {
      static const std::string key = "Constant cases";
      const auto text = std::make_shared<std::string>();
      keys.before_reading(
        [text](const Subsection &input)
        {
          if (const Subsection::Entry *entry = input.find(key))
            *text = entry->value;
        });
      keys.after_reading(
        [text, &model]
        {
          for (const std::string &name : internal::split(*text, ','))
            internal::require_case(key, name, LoadSet::of(model).cases());
        });
    }

    /// Loads are read before the analysis, but must know whether their t is a time. A wrong
    /// Duration is left for the analysis to refuse.
    std::optional<double>
    duration_in(const Subsection &input)
    {
      bool is_dynamic = false;
      double duration = 1;
      for (const Subsection &part : input.subsections)
        if (internal::bare(part.heading) == "analysis")
          try
          {
            if (const Subsection::Entry *type = part.find("Type"))
              is_dynamic = internal::bare(type->value) == "dynamic";
            if (const Subsection::Entry *entry = part.find("Duration"))
              internal::parse_value(entry->value, duration);
          }
          catch (const InputError &)
          {
            duration = 1;
          }
      return is_dynamic ? std::optional(duration > 0 ? duration : 1) : std::nullopt;
    }

    void
    note_growing_sections(const Job &job, internal::SectionCache &cache)
    {
      std::set<const Section *> growing;
      for (unsigned int m = 0; m < job.model.members.size(); ++m)
        if (const Member &member = job.model.members[m];
            member.through || member.nurbs || member.twist != 0 ||
            member.bow != std::array{0., 0.} || member.end_section ||
            !job.solver_settings.imperfection.empty() || internal::is_heated(job.model, m))
          growing.insert(member.section.get());
      for (const Section *section : growing)
        cache.note_growth(*section);
    }

    void
    declare_job(const Subsection &input,
                Job &job,
                internal::ModelReader &model_reader,
                ParameterSet &parameters)
    {
      parameters.add_custom(
        libraries_key, "Libraries with more plugins, separated by commas.",
        [](const std::string &) {},
        [paths = load_libraries(input)] { return internal::print_value(paths); });
      parameters.add("Output directory", job.output_directory,
                     "Where the results go, relative to the working directory.");
      model_reader.declare_parameters(parameters);
      parameters
        .add("Vertical tolerance", job.model.vertical_tolerance,
             "The sine of the angle from z up to which a member without Up has the section "
             "directions of a vertical one.")
        .at_least(1e-6)
        .at_most(0.5);
      internal::declare_meant(parameters, job.model);
      parameters.add_named_subsections(
        "Note", "What a reader of the results must know, such as how a workbook was understood.",
        [&job](const std::string &, ParameterSet &keys)
        {
          const auto text = std::make_shared<std::string>();
          keys.add("Text", *text, "It is repeated among the warnings of each run.").required();
          keys.after_reading([&job, text] { job.warnings.push_back(*text); });
        });

      parameters.add_subsection("Analysis", "What is solved for, and how.",
                                [&job](ParameterSet &keys)
                                {
                                  internal::declare_analysis(keys, job);
                                  check_constant_cases(keys, job.model);
                                });

      parameters.add_subsection(
        "Output", "What is written besides log.txt, parameters.prm and results.json.",
        [&job](ParameterSet &keys) { internal::declare_output(keys, job); });
      parameters.after_reading(
        [&job]
        {
          if (job.output_directory.empty())
            throw ValueError("Output directory", "a value is missing.");
          if (job.model.sections.empty() && job.model.is_empty())
            throw InputError("there is nothing to do: the file has no section, joint or solid.");
        });
    }
  } // namespace

  Job
  read_job(const Subsection &input, const std::string &default_output_directory)
  {
    return read_job(input, default_output_directory, Log());
  }

  Job
  read_job(const Subsection &input,
           const std::string &default_output_directory,
           const Log &progress)
  {
    return internal::read_job_with(nullptr, input, default_output_directory, progress);
  }

  Job
  internal::read_job_with(SectionCache *cache,
                          const Subsection &input,
                          const std::string &default_output_directory,
                          const Log &progress)
  {
    Job job;
    job.output_directory = default_output_directory;
    internal::ModelReader model_reader(job.model, progress, cache);
    ParameterSet parameters;
    declare_job(input, job, model_reader, parameters);
    const internal::TimeSpan span(duration_in(input));
    job.parameters = parameters.read(input);
    model_reader.record_sections(job.parameters);
    internal::drop_idle_defaults(job.parameters);
    if (cache != nullptr)
      note_growing_sections(job, *cache);
    job.section_seconds = model_reader.section_seconds;
    std::ranges::copy(internal::find_idle_input(job, model_reader.materials_of_solids),
                      std::back_inserter(job.warnings));
    std::ranges::copy(parameters.warnings(), std::back_inserter(job.warnings));
    std::ranges::copy(model_reader.input_warnings, std::back_inserter(job.warnings));
    return job;
  }

  void
  print_parameters(std::ostream &out, const Subsection &input)
  {
    Job job;
    job.output_directory = "output/STEM";
    internal::ModelReader model_reader(job.model);
    ParameterSet parameters;
    declare_job(input, job, model_reader, parameters);
    parameters.describe(out);
  }
} // namespace Tenon
