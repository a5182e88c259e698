#include "path/end_forces.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  AlphaMethod::AlphaMethod(const double spectral_radius)
    : bias(std::pow(1 - spectral_radius, 2) / (2 * (1 + spectral_radius) * (3 - spectral_radius)))
    , memory(spectral_radius < 1 ? (3 * spectral_radius - 1) / (3 - spectral_radius) : 0)
    , is_damping(spectral_radius <= 0.8)
  {
  }

  void
  EndForces::restart(Direction now)
  {
    values = std::move(now);
    trend = 0 * values;
    means.clear();
    lengths.clear();
  }

  void
  EndForces::extrapolate(Direction mean, const double length)
  {
    means.push_front(std::move(mean));
    lengths.insert(lengths.begin(), length);
    means.resize(std::min<std::size_t>(means.size(), 4));
    lengths.resize(means.size());

    const auto is_equal = [&](const double other)
    { return std::abs(other - length) < 0.01 * length; };
    std::vector<double> weights;
    if (means.size() == 1)
    {
      values = -1 * std::move(values);
      values.add(2, means[0]);
      return;
    }
    if (means.size() == 4 && std::ranges::all_of(lengths, is_equal))
      weights = {11. / 8, 1. / 8, -7. / 8, 3. / 8};
    else
      weights = {1 + length / (length + lengths[1]), -length / (length + lengths[1])};
    values = 0 * std::move(values);
    for (std::size_t k = 0; k < weights.size(); ++k)
      values.add(weights[k], means[k]);
  }

  const Direction &
  EndForces::after_step(Direction mean, const StepWeights &weights, const AlphaMethod &method)
  {
    if (!method.is_damping)
    {
      extrapolate(std::move(mean), weights.length);
      return values;
    }

    // The mean is the value at the start, plus (1/2 + bias) times the change, less the lag.
    const Direction change =
      1 / (0.5 + weights.bias) *
      std::move(mean.add(-1, values).add(weights.bias * weights.length, trend));
    values.add(1, change);
    const double memory = weights.bias > 0 ? method.memory : 0;
    trend = -memory * std::move(trend);
    trend.add((1 + memory) / weights.length, change);
    return values;
  }

  void
  EndForces::keep(StateArchive &states)
  {
    states.keep("time/forces", values);
    states.keep("time/trend of forces", trend);
    states.archive.keep("time/lengths of means", lengths);
    means.resize(lengths.size());
    for (std::size_t k = 0; k < means.size(); ++k)
      states.keep(fmt::format("time/mean forces {}", k), means[k]);
  }
} // namespace Tenon::internal
