#pragma once

#include <tenon/analysis/model.h>
#include <tenon/analysis/results.h>
#include <tenon/base/log.h>

namespace Tenon
{
  namespace internal
  {
    class EquilibriumPath;
    class LoadStepper;
  } // namespace internal

  /// A structure's path of equilibrium, which an Analysis moves along. Calls are collective.
  class Path
  {
  public:
    /// Not for users: a Simulation makes it.
    explicit Path(internal::EquilibriumPath &implementation);
    ~Path();

    /// Raise the load factor, in as many steps as that takes. Throws an AnalysisError if it fails.
    void advance_to(double load_factor);

    /// Make the present state a step: update results(), print a row, and call the postprocessors.
    void report_step();

    /// Those of the last reported step.
    const Results &results() const;
    const Model &model() const;
    Log &log() const;

    /// Not for users.
    internal::EquilibriumPath &implementation;

  private:
    std::unique_ptr<internal::LoadStepper> stepper;
  };

  /// A strategy for following the path of equilibrium from the state at rest.
  class Analysis : public Plugin
  {
  public:
    /// Throw an InputError if the model does not suit this analysis. Nothing is written before.
    virtual void
    check(const Path & /*path*/) const
    {
    }

    /// Throws an AnalysisError if the end cannot be reached.
    virtual void run(Path &path) const = 0;

    /// If not, the log has no table of steps, and the state stays at rest.
    virtual bool
    follows_path() const
    {
      return true;
    }
  };
} // namespace Tenon
