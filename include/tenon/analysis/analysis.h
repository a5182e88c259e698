#pragma once

#include <tenon/base/plugin.h>

namespace Tenon
{
  namespace internal
  {
    class EquilibriumPath;
  } // namespace internal

  /// A strategy for following the path of equilibrium from the state at rest.
  class Analysis : public Plugin
  {
  public:
    /// Throws an AnalysisError if the end cannot be reached.
    virtual void run(internal::EquilibriumPath &path) const = 0;

    /// If not, the log has no table of steps, and the state stays at rest.
    virtual bool
    follows_path() const
    {
      return true;
    }
  };
} // namespace Tenon
