#include "output/watched_joints.h"
#include "report/data.h"
#include "report/time_curves.h"

namespace Tenon::internal
{
  namespace
  {
    constexpr std::size_t values_per_range = 4;

    /// Each of the two lists may hold this many numbers.
    constexpr std::size_t budget_of_curves = 600000;

    void
    add_to_curves(const Results &results, const std::vector<float> &values, SnapshotSeries &series)
    {
      const Dynamics &dynamics = results.dynamics.value();
      const std::size_t n_ranges =
        std::min<std::size_t>(budget_of_curves / (values_per_range * values.size()), 1250);
      const std::size_t stride = (dynamics.n_steps + n_ranges - 1) / n_ranges;
      series.stride = stride > values_per_range ? stride : 1;
      if (series.stride == 1)
        return series.snapshots.push_back({results.steps, dynamics.time, false, values});

      if (series.snapshots.empty() || results.steps >= series.snapshots.back().step + stride)
      {
        series.snapshots.push_back({results.steps, dynamics.time, false, {}});
        std::vector<float> &ranges = series.snapshots.back().values;
        for (const float value : values)
          ranges.insert(ranges.end(), {value, 0, value, 0});
      }
      Snapshot &last = series.snapshots.back();
      for (std::size_t c = 0; c < values.size(); ++c)
        if (float *range = &last.values.at(values_per_range * c);
            values[c] < range[0] || values[c] > range[2])
        {
          range += values[c] < range[0] ? 0 : 2;
          range[0] = values[c];
          range[1] = static_cast<float>(results.steps - last.step);
        }
    }
  } // namespace

  TimeCurves::TimeCurves(const Simulation &simulation)
    : joints(watched_joints(simulation.model(), simulation.loads()))
  {
  }

  void
  TimeCurves::add_step(const Results &results, ReportRecord &record) const
  {
    const Energy &energy = results.dynamics.value().energy;
    std::vector<float> values;
    for (const double term : {energy.kinetic, energy.strain, energy.work, energy.dissipated})
      values.push_back(static_cast<float>(term));
    for (const unsigned int j : joints)
    {
      const JointResult &joint = results.joints[j];
      for (const Vector3 &vector : {joint.displacement, joint.rotation, joint.reaction_force,
                                    joint.reaction_moment, joint.velocity, joint.angular_velocity})
        append_vector(values, vector);
    }
    add_to_curves(results, values, record.histories);

    constexpr std::size_t fewest_ranges = 25;
    const std::size_t n_joints = results.joints.size();
    if (n_joints == joints.size() ||
        3 * n_joints * values_per_range * fewest_ranges > budget_of_curves)
      return;
    values.clear();
    for (const JointResult &joint : results.joints)
      append_vector(values, joint.displacement);
    add_to_curves(results, values, record.other_histories);
  }
} // namespace Tenon::internal
