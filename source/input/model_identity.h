#pragma once

#include <tenon/base/subsection.h>

#include "base/archive.h"

namespace Tenon::internal
{
  /// What tells whether a checkpoint belongs to a job: every value used, and the files it names.
  class ModelIdentity
  {
  public:
    /// The parameters must outlive this.
    explicit ModelIdentity(const Subsection &parameters);

    /// When reading, throws an InputError that names the first difference.
    void keep(Archive &archive);

    /// The parameters as a file.
    std::string text;

  private:
    const Subsection &parameters;
    std::vector<std::string> files;
    std::vector<std::string> checksums;
  };
} // namespace Tenon::internal
