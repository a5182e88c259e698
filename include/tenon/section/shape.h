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
      /// For messages, and to give the patch its material. Patches may share a name.
      std::string name;
      NurbsPatch surface;
    };

    /// In the coordinates as drawn: direction 1 is the width, direction 2 the height.
    virtual std::vector<Patch> patches() const = 0;

    /// Whether the patches are the elements of a mesh, and so may need no refinement.
    virtual bool
    is_mesh() const
    {
      return false;
    }

    /// Whether a patch that is named like a material is made of it.
    virtual bool
    names_materials() const
    {
      return false;
    }
  };
} // namespace Tenon
