#pragma once

#include <tenon/base/parameter_set.h>
#include <tenon/run/job.h>

namespace Tenon::internal
{
  /// Declare the keys of the subsection Analysis.
  void declare_analysis(ParameterSet &keys, Job &job);

  /// Declare the keys of the subsection Output, which is read after the job's model.
  void declare_output(ParameterSet &keys, Job &job);

  /// Linear solvers and postprocessors remember what they have seen, so each combination needs new
  /// ones. This keeps the recorded parameters from which they are made.
  class JobRecipe
  {
  public:
    explicit JobRecipe(const Subsection &parameters);

    /// Return a job with the analysis, its settings and the postprocessors, but with no model.
    Job make() const;

  private:
    Subsection analysis;
    Subsection output;
  };
} // namespace Tenon::internal
