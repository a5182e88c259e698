#include "material/hardening.h"

#include <algorithm>

namespace Tenon::internal
{
  Hardening::Hardening(std::vector<dealii::Point<2>> given, const double last_slope)
    : corners(std::move(given))
  {
    for (std::size_t i = 1; i < corners.size(); ++i)
      slopes.push_back((corners[i][1] - corners[i - 1][1]) / (corners[i][0] - corners[i - 1][0]));
    slopes.push_back(last_slope);
  }

  std::size_t
  Hardening::corner_before(const double strain) const
  {
    return std::ranges::upper_bound(corners.begin() + 1, corners.end(), strain, {},
                                    [](const dealii::Point<2> &corner) { return corner[0]; }) -
           corners.begin() - 1;
  }

  Hardening::Value
  Hardening::at(const double strain) const
  {
    const std::size_t i = corner_before(strain);
    return {corners[i][1] + slopes[i] * (strain - corners[i][0]), slopes[i]};
  }

  double
  Hardening::work_up_to(const double strain) const
  {
    const std::size_t last = corner_before(strain);
    double work = (corners[last][1] + at(strain).stress) / 2 * (strain - corners[last][0]);
    for (std::size_t i = 0; i < last; ++i)
      work += (corners[i][1] + corners[i + 1][1]) / 2 * (corners[i + 1][0] - corners[i][0]);
    return work;
  }

  bool
  Hardening::rises_beyond(const double strain) const
  {
    return slopes.back() > 0 || corners.back()[1] > at(strain).stress;
  }

  double
  Hardening::flow_from(const double strain, const double trial, const double stiffness) const
  {
    for (std::size_t i = corner_before(strain);; ++i)
    {
      const double flow =
        (trial - corners[i][1] - slopes[i] * (strain - corners[i][0])) / (stiffness + slopes[i]);
      if (i + 1 == corners.size() || strain + flow <= corners[i + 1][0])
        return flow;
    }
  }
} // namespace Tenon::internal
