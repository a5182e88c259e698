#pragma once

#include <tenon/base/subsection.h>

namespace Tenon::internal
{
  /**
   * If a path such as "Member two/Elements" leads into a row of the Joints file or Members file,
   * replace that table by a subsection for each row.
   */
  void unfold_table_along(const std::string &path, Subsection &parameters);
} // namespace Tenon::internal
