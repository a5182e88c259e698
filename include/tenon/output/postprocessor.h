#pragma once

#include <tenon/analysis/simulation.h>

#include <filesystem>

namespace Tenon
{
  /// Writes something for every reported step. Calls are collective.
  class Postprocessor : public Plugin
  {
  public:
    /// Throw a ValueError if the keys do not fit the model.
    virtual void
    check(const Model & /*model*/) const
    {
    }

    /// Called at rest, once the directory exists.
    virtual void start(const Simulation &simulation, const std::filesystem::path &directory) = 0;

    virtual void write_step(const Simulation &simulation) = 0;
  };
} // namespace Tenon
