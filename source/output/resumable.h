#pragma once

#include <tenon/output/postprocessor.h>

#include "base/archive.h"

namespace Tenon::internal
{
  /// A postprocessor that goes on with its files when a run resumes. One function, keep(), both
  /// saves its place in them and restores it.
  class Resumable : public Postprocessor
  {
  public:
    void
    start(const Simulation &simulation, const std::filesystem::path &directory) final
    {
      if (prepare(simulation, directory))
        begin(simulation);
    }

    std::string
    save() final
    {
      Archive archive;
      keep(archive);
      return archive.to_string();
    }

    void
    resume(const Simulation &simulation,
           const std::filesystem::path &directory,
           const std::string &saved) final
    {
      Archive archive(saved);
      if (prepare(simulation, directory))
        keep(archive);
    }

  protected:
    /// Name the files, without touching them. Returns false if there is nothing to write.
    virtual bool prepare(const Simulation &simulation, const std::filesystem::path &directory) = 0;

    /// Start the files anew, with the structure at rest.
    virtual void begin(const Simulation &simulation) = 0;

    virtual void keep(Archive &archive) = 0;
  };
} // namespace Tenon::internal
