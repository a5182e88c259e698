#pragma once

#include <tenon/base/plugin.h>
#include <tenon/spline/nurbs_patch.h>

namespace Tenon
{
  /// The outline of a cross-section, as coarse patches that meet along whole sides.
  class Shape : public Plugin
  {
  public:
    struct Patch
    {
      /// For messages.
      std::string name;
      NurbsPatch surface;
    };

    /// In the coordinates as drawn: direction 1 is the width, direction 2 the height.
    virtual std::vector<Patch> patches() const = 0;
  };
} // namespace Tenon
