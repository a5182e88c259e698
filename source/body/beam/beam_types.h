#pragma once

#include <tenon/body/body.h>

namespace Tenon::internal
{
  /// Whether the bodies of this type are of the class Beam.
  bool is_beam(const BodyType &type);

  /// Whether the type is the plugin "automatic", which stands for one of the two beams.
  bool is_automatic(const BodyType &type);

  /// Whether restrained warping can matter, so that an automatic member is a warping beam.
  bool needs_warping(const Section &section);

  /// How many of the section's extra modes follow a beam's first three SectionWeights::nodes.
  unsigned int n_extra_modes(const BodyType &type);
} // namespace Tenon::internal
