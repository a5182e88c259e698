#pragma once

#include <tenon/base/subsection.h>

/// A run records its parameters in parameters.prm and in its checkpoints. These functions let what
/// Tenon 0.1 recorded keep the defaults of that version.
namespace Tenon::internal
{
  /// The first line of parameters.prm, by which Tenon recognizes the file as its own.
  constexpr std::string_view record_heading =
    "# Every value that Tenon used. Each run replaces this file.";

  /// Return whether recorded parameters stand for the defaults of Tenon 0.1. They do if they set a
  /// Version, or if they have no subsection Defaults, which that version did not write.
  bool has_first_defaults(const std::string &recorded);

  /// Add "Defaults/Version = 0.1", unless a version is set.
  void keep_first_defaults(Subsection &parameters);

  /// Take out of the members what says nothing: a Foundation without keys, which Tenon 0.1 did not
  /// record either, and those keys of a bar that only beams heed, unless the user has set them.
  void drop_idle_defaults(Subsection &parameters);

} // namespace Tenon::internal
