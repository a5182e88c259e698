#pragma once

#include <tenon/path/path.h>

namespace Tenon
{
  /// A strategy for following the path of equilibrium from the state at rest.
  class Analysis : public Plugin
  {
  public:
    /// Throw an InputError if the model does not suit this analysis. No file is written before.
    virtual void
    check(const Path & /*path*/) const
    {
    }

    /// Throws an AnalysisError if the end cannot be reached.
    virtual void run(Path &path) const = 0;

    /// An analysis that takes no steps along a path returns false. The log then has no table of
    /// steps.
    virtual bool
    follows_path() const
    {
      return true;
    }

    /// An analysis returns true if it only reports Path::solve_first_order() for the loads that it
    /// is given. All combinations of a model can then share one structure and its factorization.
    virtual bool
    is_first_order() const
    {
      return false;
    }

    /// An analysis returns true if masses resist motion in it. A model may then be a mechanism, as
    /// long as every free motion moves some mass.
    virtual bool
    has_inertia() const
    {
      return false;
    }
  };
} // namespace Tenon
