#pragma once

#include <tenon/section/section.h>

namespace Tenon::internal
{
  /// Draw an SVG image of the mesh, the warping function, the centroid, the shear centre and the
  /// principal axes.
  std::string section_picture(const Section &section);

  /// The path of that image, relative to the output directory.
  std::string section_picture_file(const Section &section);
} // namespace Tenon::internal
