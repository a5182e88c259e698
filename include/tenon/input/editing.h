#pragma once

#include <tenon/base/subsection.h>

namespace Tenon
{
  /// Replace the Joints file and the Members file by a subsection for each of their rows, which a
  /// program can then change. Throws an InputError if a table is wrong.
  void unfold_tables(Subsection &parameters);

  /// Return the value of an entry with an absolute path in each record(t, "FILE"), so that it means
  /// the same in any other file.
  std::string value_with_absolute_records(const Subsection::Entry &entry);
} // namespace Tenon
