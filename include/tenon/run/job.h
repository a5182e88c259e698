#pragma once

#include <tenon/base/log.h>
#include <tenon/base/subsection.h>
#include <tenon/output/postprocessor.h>

namespace Tenon
{
  /// All that a parameter file asks for.
  struct Job
  {
    Model model;
    std::shared_ptr<Analysis> analysis;
    SolverSettings solver_settings;
    std::vector<std::shared_ptr<Postprocessor>> postprocessors;
    std::string output_directory;

    /// The least seconds between two checkpoints. By default they take a twentieth of the time.
    std::optional<double> checkpoint_interval;

    /// Every value used, defaults included. Only those that the input gives have a location.
    Subsection parameters;

    /// About input that is valid but has no effect.
    std::vector<std::string> warnings;

    /// The time that meshing and condensing the sections took.
    double section_seconds = 0;

    /// For each of Model::combinations, whether its results are written in full.
    std::vector<bool> is_detailed = {};
  };

  /// Throws an InputError that names the file, line and cause.
  Job read_job(const Subsection &input, const std::string &default_output_directory = "output");

  /// The same, with a line to @p progress every two seconds while the sections are meshed.
  Job read_job(const Subsection &input,
               const std::string &default_output_directory,
               const Log &progress);

  /// Print every key with its help text and default.
  /// That includes the plugins of the libraries which @p input names.
  void print_parameters(std::ostream &out, const Subsection &input = {});
} // namespace Tenon
