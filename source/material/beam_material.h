#pragma once

#include <tenon/material/material.h>

namespace Tenon::internal
{
  /**
   * Whether a material is given only by a beam's E and G, in a ratio that no isotropic material
   * has, as for timber. Its axis 1 must run along a beam, and it is the same in all directions
   * across that.
   */
  bool is_for_beams_only(const Material &material);

  /// The end of the message that refuses such a material in a brick or a solid. It follows the
  /// material's name.
  constexpr const char *why_not_in_solids =
    "has a Young's modulus of three times its shear modulus or more. No isotropic material has "
    "that, and the two describe a beam, but not how a solid or a brick deforms across its fibres. "
    "Give it \"Model = orthotropic\" with all its moduli.";

  /// Whether it is for the user to say how the material's axes lie.
  inline bool
  takes_fibres(const Material &material)
  {
    return !material.is_isotropic() && !is_for_beams_only(material);
  }
} // namespace Tenon::internal
