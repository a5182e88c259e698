#pragma once

#include <tenon/simulation/simulation.h>

#include <filesystem>

namespace Tenon
{
  /// How a run or a validation has ended.
  struct Ending
  {
    std::vector<std::string> warnings;
    /// Empty if all went well.
    std::string error;
  };

  /**
   * Writes something for every reported step. Calls are collective. A single rank may throw an
   * Error, once it has done all the communication of that call.
   */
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

    /// Called after the last step, also if the analysis has failed or was told to stop.
    virtual void
    finish(const Simulation & /*simulation*/, const Ending & /*ending*/)
    {
    }

    /// Called at rest instead of all the above, if the model is only validated.
    virtual void
    preview(const Simulation & /*simulation*/,
            const std::filesystem::path & /*directory*/,
            const Ending & /*ending*/)
    {
    }

    /// What a checkpoint must hold for resume(). The first rank's answer counts.
    virtual std::string
    save()
    {
      return {};
    }

    /**
     * Called on all ranks instead of start() when a run resumes, perhaps on another number of
     * ranks. The files may hold later steps than the simulation's, which will be written again.
     * Without an override, the output starts anew at the present step.
     */
    virtual void
    resume(const Simulation &simulation,
           const std::filesystem::path &directory,
           const std::string & /*saved*/)
    {
      start(simulation, directory);
    }
  };
} // namespace Tenon
