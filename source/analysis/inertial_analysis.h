#pragma once

#include <tenon/analysis/analysis.h>
#include <tenon/base/exceptions.h>

namespace Tenon::internal
{
  /// What the analyses of frequencies, spectra and motions in time have in common.
  class InertialAnalysis : public Analysis
  {
  public:
    void
    check(const Path &path) const override
    {
      if (!path.has_inertia())
        throw InputError("The model has no mass. Give a Material a Density, a Member an Added "
                         "mass, or a Joint a Mass.");
    }

    bool
    follows_path() const override
    {
      return false;
    }
    bool
    has_inertia() const override
    {
      return true;
    }
  };
} // namespace Tenon::internal
