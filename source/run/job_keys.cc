#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "run/job_keys.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    constexpr const char *detailed_key = "Detailed combinations";

    /// A part takes about 1.6 kB of results.json in each combination, and more in the other files.
    constexpr std::size_t most_detailed_parts = 100000;
    constexpr std::size_t always_detailed = 10;

    void
    declare_output_keys(ParameterSet &keys, Job &job, std::vector<std::string> &detailed)
    {
      keys.add_plugins("Postprocessors", job.postprocessors,
                       "history, member forces, report, samples, visualization",
                       "What is written at every step.");
      keys
        .add("Checkpoint interval", job.checkpoint_interval,
             "The least seconds between two checkpoints. By default they take a twentieth of the "
             "time.")
        .at_least(0);
      keys.add(
        detailed_key, detailed,
        fmt::format("The combinations whose results are written in full: all, none, or their "
                    "names. By default all, unless there are more than {} and their number times "
                    "that of the parts exceeds {}. The envelope always covers all.",
                    always_detailed, most_detailed_parts));
    }

    std::vector<bool>
    choose_detailed(const std::vector<std::string> &given, const Model &model)
    {
      std::vector<std::string> names;
      std::ranges::transform(model.combinations, std::back_inserter(names), &Combination::name);
      const std::size_t n = names.size();
      if (n == 0 && !given.empty())
        throw ValueError(detailed_key, "the model has no load cases, and so no combinations.");

      std::vector<bool> chosen(
        n, given.empty() && (n <= always_detailed || n * model.n_parts() <= most_detailed_parts));
      for (const std::string &name : given)
        if (const auto found = std::ranges::find(names, collapse_spaces(name));
            found != names.end())
          chosen[found - names.begin()] = true;
        else if (given.size() == 1 && (bare(name) == "all" || bare(name) == "none"))
          chosen.assign(n, bare(name) == "all");
        else
          throw ValueError(detailed_key, fmt::format("there is no combination \"{}\". {}", name,
                                                     suggest(name, names)));
      return chosen;
    }
  } // namespace

  void
  declare_analysis(ParameterSet &keys, Job &job)
  {
    SolverSettings &settings = job.solver_settings;
    keys.add_plugin("Type", job.analysis, "static", "The kind of analysis.");
    keys.add("Shear deformation", job.model.has_shear_deformation,
             "Without it, the members are beams of Euler and Bernoulli.");
    keys.add_choice("Constraint method", settings.constraint_method, {"null space", "saddle point"},
                    "Whether the multipliers are eliminated or, as a cross-check, solved for.");
    keys.add_plugin("Linear solver", settings.linear_solver, "direct",
                    "The solver for each Newton step.");
    keys.add("Imperfection", settings.imperfection,
             "The largest displacements with which the first buckling modes are added to the "
             "shape at rest, free of stress.");
    keys
      .add("Tolerance", settings.tolerance,
           "Newton's method stops at an increment of this size against the displacements. "
           "The error that remains is usually near its square.")
      .at_least(1e-12)
      .at_most(0.1);
    keys.add("Condense members", settings.condense_members,
             "Whether small members are eliminated with their links, so that the solver sees "
             "their joints only. The answer is the same.");
    keys.add("Report condition numbers", settings.report_condition_numbers,
             "Estimate them for the reduced and the saddle-point matrix at every step.");
  }

  void
  declare_output(ParameterSet &keys, Job &job)
  {
    const auto detailed = std::make_shared<std::vector<std::string>>();
    declare_output_keys(keys, job, *detailed);
    keys.after_reading(
      [&job, detailed]
      {
        job.is_detailed = choose_detailed(*detailed, job.model);
        for (const auto &postprocessor : job.postprocessors)
          postprocessor->check(job.model);
      });
  }

  JobRecipe::JobRecipe(const Subsection &parameters)
    : analysis(*std::ranges::find(parameters.subsections, "Analysis", &Subsection::heading))
    , output(*std::ranges::find(parameters.subsections, "Output", &Subsection::heading))
  {
  }

  Job
  JobRecipe::make() const
  {
    Job job;
    ParameterSet analysis_keys;
    declare_analysis(analysis_keys, job);
    analysis_keys.read(analysis);

    std::vector<std::string> detailed;
    ParameterSet output_keys;
    declare_output_keys(output_keys, job, detailed);
    output_keys.read(output);
    return job;
  }
} // namespace Tenon::internal
