#include <tenon/simulation/stations.h>

#include "body/axial_mesh.h"

namespace Tenon
{
  namespace
  {
    /// The integral of the curvature's size along the axis, by the midpoint rule.
    double
    turning_at_rest(const Axis &axis)
    {
      const unsigned int n = axis.is_uniform() ? 1 : 64;
      double angle = 0;
      for (unsigned int i = 0; i < n; ++i)
        angle += axis.curvature((i + 0.5) / n * axis.length()).norm() * axis.length() / n;
      return angle;
    }
  } // namespace

  std::vector<double>
  drawing_stations(const MemberGeometry &geometry,
                   const unsigned int n_intervals,
                   const double turning)
  {
    // A chord over this angle stays within half a percent of the radius from its arc.
    constexpr double angle_per_interval = 0.2;
    constexpr double most_intervals = 2000;
    const double needed = std::max(turning_at_rest(geometry.axis), turning) / angle_per_interval;

    const unsigned int n =
      std::max({1U, n_intervals,
                2 * static_cast<unsigned int>(std::ceil(std::min(most_intervals, needed) / 2))});
    std::vector<double> stations = {0};
    stations.reserve(n + 1);
    if (std::ranges::all_of(geometry.stations,
                            [&](const double s) { return s == 0 || s == geometry.axis.length(); }))
    {
      for (unsigned int i = 1; i <= n; ++i)
        stations.push_back(1. * i / n);
      return stations;
    }

    // The stations are the nodes of a mesh with that many elements.
    MemberGeometry divided{geometry.axis, geometry.section};
    divided.stations = geometry.stations;
    divided.n_elements = n;
    for (const std::vector<double> &span : internal::spans_between_stations(divided))
      for (std::size_t i = 1; i < span.size(); ++i)
        stations.push_back(span[i] / geometry.axis.length());
    return stations;
  }
} // namespace Tenon
