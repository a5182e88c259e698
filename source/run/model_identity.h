#pragma once

#include <tenon/base/subsection.h>

#include "base/archive.h"

namespace Tenon::internal
{
  /// The record by which a checkpoint is matched with a job. It consists of every parameter that
  /// was used, and of a checksum of each file that the parameters name.
  class ModelIdentity
  {
  public:
    explicit ModelIdentity(Subsection used);

    /// Write the record to an archive, or compare it with the one in an archive that is being read.
    /// A mismatch throws an InputError that names the first difference.
    void keep(Archive &archive);

    /// Free the tree of the parameters, which takes ten times the memory of their text. After this,
    /// keep() can only write.
    void forget_tree();

    /// The parameters in the syntax of a parameter file.
    std::string text;

  private:
    Subsection parameters;
    std::vector<std::string> files;
    std::vector<std::string> checksums;
  };
} // namespace Tenon::internal
