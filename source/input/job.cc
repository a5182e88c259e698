#include <tenon/base/exceptions.h>
#include <tenon/input/job.h>

#include "input/model_reader.h"

namespace Tenon
{
  namespace
  {
    void
    declare_job(Job &job, internal::ModelReader &model_reader, ParameterSet &parameters)
    {
      parameters.add("Output directory", job.output_directory,
                     "Where the results go, relative to the working directory.");
      model_reader.declare_parameters(parameters);

      parameters.add_subsection(
        "Analysis", "What is solved for, and how.",
        [&job](ParameterSet &keys)
        {
          SolverSettings &settings = job.solver_settings;
          keys.add_plugin("Type", job.analysis, "static", "The kind of analysis.");
          keys.add_choice(
            "Constraint method", settings.constraint_method, {"null space", "saddle point"},
            "Whether the multipliers are eliminated or, as a cross-check, solved for.");
          keys.add_plugin("Linear solver", settings.linear_solver, "MUMPS",
                          "The solver for each Newton step.");
          keys.add("Imperfection", settings.imperfection,
                   "The largest displacements with which the first buckling modes are added to the "
                   "shape at rest, free of stress.");
          keys.add("Report condition numbers", settings.report_condition_numbers,
                   "Estimate them for the reduced and the saddle-point matrix at every step.");
        });

      parameters.add_subsection("Output",
                                "What is written besides log.txt, parameters.prm and results.json.",
                                [&job](ParameterSet &keys)
                                {
                                  keys.add_plugins("Postprocessors", job.postprocessors,
                                                   "history, member forces, samples, visualization",
                                                   "What is written at every step.");
                                  keys.after_reading(
                                    [&job]
                                    {
                                      for (const auto &postprocessor : job.postprocessors)
                                        postprocessor->check(job.model);
                                    });
                                });

      parameters.after_reading(
        [&job]
        {
          if (job.output_directory.empty())
            throw ValueError("Output directory", "a value is missing.");
          if (job.model.sections.empty() && job.model.joints.empty())
            throw InputError("there is nothing to do: the file has no section and no joint.");
        });
    }
  } // namespace

  Job
  read_job(const Subsection &input, const std::string &default_output_directory)
  {
    Job job;
    job.output_directory = default_output_directory;
    internal::ModelReader model_reader(job.model);
    ParameterSet parameters;
    declare_job(job, model_reader, parameters);
    job.parameters = parameters.read(input);
    job.section_seconds = model_reader.section_seconds;
    return job;
  }

  void
  print_parameters(std::ostream &out)
  {
    Job job;
    job.output_directory = "output/STEM";
    internal::ModelReader model_reader(job.model);
    ParameterSet parameters;
    declare_job(job, model_reader, parameters);
    parameters.describe(out);
  }
} // namespace Tenon
