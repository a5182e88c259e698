#pragma once

#include <tenon/base/rotation.h>

#include <deal.II/base/point.h>

#include <array>
#include <functional>
#include <memory>
#include <vector>

namespace Tenon
{
  /// A factor on a rise in temperature, as a function of the place in the section as drawn.
  using TemperatureProfile = std::function<double(const dealii::Point<2> &)>;

  /// The rise in temperature over one body at one instant, as a sum of terms.
  struct Heating
  {
    struct Term
    {
      /**
       * Return the factor on this term at the arc length @p s. The temperature may jump where cells
       * meet, so whether the term acts is decided at @p inside, a place within the same cell.
       */
      double share_at(double s, double inside) const;

      /// Return the rise at the point @p zeta of a section, before share_at(). That point is
      /// measured from the axis, which passes through @p origin in the section as drawn.
      double rise_at(const dealii::Point<2> &zeta, const dealii::Point<2> &origin) const;

      /// The rise on a member's axis, or in a solid at the global origin.
      double rise = 0;

      /// Its slopes along the section's directions 1 and 2, or in a solid along x, y and z.
      Vector3 gradient = {};

      /// If there is one, it multiplies the rise.
      std::shared_ptr<const TemperatureProfile> profile = {};

      /// In a member, the arc lengths between which the term acts, and the factors there.
      double start = 0;
      double end = 0;
      std::array<double, 2> taper = {1, 1};
    };

    /// Return the rise at a point of a member. The arguments are those of a Term's functions.
    double in_member(double s,
                     double inside,
                     const dealii::Point<2> &zeta,
                     const dealii::Point<2> &origin) const;

    /// Return the rise at a position at rest in a solid.
    double in_solid(const Vector3 &position) const;

    std::vector<Term> terms = {};
  };
} // namespace Tenon
