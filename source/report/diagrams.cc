#include "base/collective.h"
#include "base/threads.h"
#include "report/diagrams.h"

namespace Tenon::internal
{
  namespace
  {
    /// One resultant along one member, of which some points are chosen to be kept.
    class Polyline
    {
    public:
      /// Start anew, with only the ends kept.
      void
      take(const std::vector<SectionForces> &sections, const std::size_t resultant)
      {
        points.clear();
        for (const SectionForces &section : sections)
          points.push_back({section.at, resultants_of(section)[resultant], false});
        points.front().is_kept = points.back().is_kept = true;
      }

      /// Keep a point that has the extreme's value but for @p round_off, or else add one.
      void
      keep(const Extreme &extreme, const double round_off)
      {
        const auto reaches = [&](const Point &point)
        { return std::abs(point.value - extreme.value) <= round_off; };
        if (reaches(points.back()))
          return;
        if (const auto found = std::ranges::find_if(points, reaches); found != points.end())
          found->is_kept = true;
        else
          points.insert(std::ranges::upper_bound(points.begin() + 1, points.end() - 1, extreme.at,
                                                 {}, &Point::at),
                        {extreme.at, extreme.value, true});
      }

      /// Keep more points until all others lie within @p tolerance, as Douglas and Peucker do.
      void
      follow_within(const double tolerance)
      {
        for (std::size_t first = 0; first + 1 < points.size();)
        {
          std::size_t last = first + 1;
          while (!points[last].is_kept)
            ++last;
          if (const std::size_t worst = farthest_between(first, last, tolerance); worst > first)
            points[worst].is_kept = true;
          else
            first = last;
        }
      }

      /// Values below @p round_off become zero, so that they do not look like a diagram.
      void
      append_to(std::vector<float> &values, const double round_off) const
      {
        const auto cleaned = [&](const Point &point)
        { return std::abs(point.value) <= round_off ? 0 : static_cast<float>(point.value); };
        const std::span<const Point> inner = std::span(points).subspan(1, points.size() - 2);
        values.insert(values.end(),
                      {static_cast<float>(std::ranges::count(inner, true, &Point::is_kept)),
                       cleaned(points.front()), cleaned(points.back())});
        for (const Point &point : inner)
          if (point.is_kept)
            values.insert(values.end(), {static_cast<float>(point.at), cleaned(point)});
      }

    private:
      struct Point
      {
        double at;
        double value;
        bool is_kept;
      };

      /// Returns @p first if no point is farther from the line than @p tolerance.
      std::size_t
      farthest_between(const std::size_t first, const std::size_t last, double tolerance) const
      {
        const Point &a = points[first];
        const Point &b = points[last];
        const double slope = (b.value - a.value) / std::max(b.at - a.at, width_of_jump);
        std::size_t farthest = first;
        for (std::size_t i = first + 1; i < last; ++i)
          if (const double gap =
                std::abs(points[i].value - a.value - slope * (points[i].at - a.at));
              gap > tolerance)
          {
            // The margin keeps round-off from choosing between points that are equally far.
            tolerance = 1.0001 * gap;
            farthest = i;
          }
        return farthest;
      }

      std::vector<Point> points;
    };
  } // namespace

  ReportDiagrams::ReportDiagrams(const Simulation &simulation)
    : simulation(simulation)
  {
    const Model &model = simulation.model();
    double extent = 0;
    for (const Joint &joint : model.joints)
      extent = std::max(extent, (joint.position - model.joints[0].position).norm());
    for (const LinkResult &link : simulation.results().links)
      largest_link_force = std::max(
        {largest_link_force, link.force.norm(), extent > 0 ? link.moment.norm() / extent : 0});
  }

  double
  ReportDiagrams::tolerance_for(const Model &model)
  {
    return model.members.size() <= 1000 ? 0.002 : model.members.size() <= 20000 ? 0.02 : 0.07;
  }

  std::vector<float>
  ReportDiagrams::diagrams_of(const MemberForces &along, const MemberExtremes &extremes) const
  {
    // If the structure moves free of stress, all its forces are round-off of its stiffness.
    const Model &model = simulation.model();
    const double length = extremes.length;
    const double stiffness = model.members[along.member].section->properties().stiffness[2][2];
    const double noise = 1e-13 * stiffness * extremes.displacement.value / length;
    const double least_force = largest_link_force < noise ? noise : 1e-9 * largest_link_force;
    const std::array<double, n_resultants> levers = {
      1, 1, 1, length, length, length, length * length};

    std::vector<float> values;
    values.reserve(8 * n_resultants);
    Polyline line;
    for (std::size_t r = 0; r < n_resultants; ++r)
    {
      const auto &[min, max] = extremes.forces[r];
      const double size = std::max(-min.value, max.value);
      const double round_off = std::max(least_force * levers[r], 1e-7 * size);
      line.take(along.sections, r);
      line.keep(min, round_off);
      line.keep(max, round_off);
      line.follow_within(std::max(tolerance_for(model) * size, round_off));
      line.append_to(values, round_off);
    }
    return values;
  }

  ExtremesObserver
  ReportDiagrams::observer()
  {
    return [this](const std::span<const MemberForces> batch,
                  const std::span<const MemberExtremes> extremes)
    {
      std::vector<std::vector<float>> lists(batch.size());
      for_each_index(batch.size(), 50,
                     [&](const std::size_t i) { lists[i] = diagrams_of(batch[i], extremes[i]); });
      for (std::size_t i = 0; i < batch.size(); ++i)
      {
        own_members.push_back({batch[i].member, static_cast<unsigned int>(lists[i].size())});
        own_values.insert(own_values.end(), lists[i].begin(), lists[i].end());
      }
    };
  }

  std::vector<float>
  ReportDiagrams::gathered() const
  {
    const std::vector<float> by_rank = gather(simulation.communicator(), own_values);
    std::vector<std::span<const float>> by_member(simulation.model().members.size());
    const float *next = by_rank.data();
    for (const auto &[member, length] : gather(simulation.communicator(), own_members))
      by_member[member] = {std::exchange(next, next + length), length};

    std::vector<float> values;
    values.reserve(by_rank.size());
    for (const std::span<const float> list : by_member)
      values.insert(values.end(), list.begin(), list.end());
    return values;
  }
} // namespace Tenon::internal
