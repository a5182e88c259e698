#include <tenon/base/heating.h>

namespace Tenon
{
  double
  Heating::Term::share_at(const double s, const double inside) const
  {
    return start < inside && inside < end ?
             std::lerp(taper[0], taper[1], (s - start) / (end - start)) :
             0;
  }

  double
  Heating::Term::rise_at(const dealii::Point<2> &zeta, const dealii::Point<2> &origin) const
  {
    return rise * (profile ? (*profile)(origin + zeta) : 1) + gradient[0] * zeta[0] +
           gradient[1] * zeta[1];
  }

  double
  Heating::in_member(const double s,
                     const double inside,
                     const dealii::Point<2> &zeta,
                     const dealii::Point<2> &origin) const
  {
    double sum = 0;
    for (const Term &term : terms)
      if (const double share = term.share_at(s, inside); share != 0)
        sum += share * term.rise_at(zeta, origin);
    return sum;
  }

  double
  Heating::in_solid(const Vector3 &position) const
  {
    double sum = 0;
    for (const Term &term : terms)
      sum += term.rise + term.gradient * position;
    return sum;
  }
} // namespace Tenon
