#pragma once

#include <tenon/section/filling.h>
#include <tenon/section/shape.h>

#include "section/law/given_law.h"

namespace Tenon::internal
{
  /// A shape that gives numbers in place of an outline. Its one patch is the rectangle that stands
  /// in for it.
  class GivenShape : public Shape
  {
  public:
    /// What the numbers say, about the origin as drawn.
    struct Numbers
    {
      GivenLaw law;
      double mass_per_length = 0;

      /// The moduli by which the stiffnesses become constants, if they are known.
      double axial_modulus = 0;
      double shear_modulus = 0;
    };

    /// The @p material may be null. Throws a ValueError if the shape needs one, or has no use for
    /// it.
    virtual Numbers numbers(const Material *material) const = 0;

    std::vector<Patch> patches() const final;

  protected:
    /// Any multiple of the stiffness against u3, r1 and r2, about the origin as drawn.
    virtual Eigen::Matrix3d axial_stiffness() const = 0;
  };
} // namespace Tenon::internal
