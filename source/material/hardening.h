#pragma once

#include <deal.II/base/point.h>

#include <vector>

namespace Tenon::internal
{
  /// The yield stress as a piecewise linear function of the accumulated plastic strain.
  class Hardening
  {
  public:
    struct Value
    {
      double stress;
      double slope;
    };

    Hardening() = default;

    /// The @p given corners are pairs of strain and stress, from the strain 0 on. The function goes
    /// on with the @p last_slope.
    Hardening(std::vector<dealii::Point<2>> given, double last_slope);

    double
    first_stress() const
    {
      return corners[0][1];
    }

    Value at(double strain) const;

    /// The integral of the stress from zero to a strain.
    double work_up_to(double strain) const;

    bool rises_beyond(double strain) const;

    /// The growth d of a strain for which trial - stiffness d is the yield stress.
    double flow_from(double strain, double trial, double stiffness) const;

  private:
    /// The last corner that does not lie beyond a strain.
    std::size_t corner_before(double strain) const;

    std::vector<dealii::Point<2>> corners;
    std::vector<double> slopes;
  };
} // namespace Tenon::internal
