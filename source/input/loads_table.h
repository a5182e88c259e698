#pragma once

#include <tenon/base/subsection.h>

namespace Tenon::internal
{
  /**
   * If a path such as "Member two/Load snow/Force" leads into a row of the Loads file, replace that
   * table by a subsection for each row. A row goes by its name, or without one by its case.
   */
  void unfold_loads_along(const std::string &path, Subsection &parameters);
} // namespace Tenon::internal
