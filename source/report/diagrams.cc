#include "base/collective.h"
#include "base/threads.h"
#include "report/diagrams.h"
#include "report/polyline.h"

namespace Tenon::internal
{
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
