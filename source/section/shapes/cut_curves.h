#pragma once

#include "base/gmsh_file.h"

namespace Tenon::internal
{
  /// A further base for a Shape that may have something to tell the user.
  struct MayWarn
  {
    /// It is empty if there is nothing to tell.
    std::string warning;
  };

  /// A warning if the straight edges of a plane mesh stand for curves, and so change the area or
  /// the polar moment of a physical group by more than 1 %. Otherwise the text is empty.
  std::string warning_of_cut_curves(const GmshFile &mesh);
} // namespace Tenon::internal
