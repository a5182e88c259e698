#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace Tenon::internal
{
  /// The largest or the least value along a line, and the place where it first occurs.
  struct Extreme
  {
    double value = 0;
    double at = 0;
  };

  /// Places that are closer than this are the two sides of a jump.
  constexpr double width_of_jump = 5e-11;

  /// The polynomial through the five samples nearest to one of them. That suffices for the moment
  /// under a linear load, and for the deflection under a uniform one.
  template <typename Value>
  class LocalPolynomial
  {
  public:
    LocalPolynomial(const std::span<const double> places,
                    const std::span<const Value> values,
                    const std::size_t middle)
    {
      const std::size_t n = std::min(places.size(), differences.size());
      const std::size_t first = std::min(middle - std::min(middle, n / 2), places.size() - n);
      nodes = places.subspan(first, n);
      std::ranges::copy(values.subspan(first, n), differences.begin());
      for (std::size_t order = 1; order < n; ++order)
        for (std::size_t i = n - 1; i >= order; --i)
          differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order]);
    }

    Value
    operator()(const double at) const
    {
      Value sum = {};
      for (std::size_t i = nodes.size(); i-- > 0;)
        sum = differences[i] + (at - nodes[i]) * sum;
      return sum;
    }

  private:
    std::span<const double> nodes;
    /// These are Newton's divided differences.
    std::array<Value, 5> differences = {};
  };

  /// Climb a smooth function from @p at to its top between two bounds, by Newton's method.
  template <typename Function>
  Extreme
  climb(const Function &function, double at, const double lower, const double upper)
  {
    const double delta = 1e-3 * (upper - lower);
    Extreme top = {function(at), at};
    for (unsigned int iteration = 0; iteration < 8; ++iteration)
    {
      const double before = function(at - delta);
      const double after = function(at + delta);
      const double bend = 2 * top.value - before - after;
      if (!(bend > 0))
        break;
      at = std::clamp(at + delta * (after - before) / (2 * bend), lower, upper);
      const double value = function(at);
      if (!(value > top.value))
        break;
      top = {value, at};
    }
    return top;
  }

  /**
   * The top of a smooth function near its sample @p i, which is no lower than its neighbours. A
   * rise of less than @p round_off is not looked for.
   */
  template <typename Value, typename Height>
  Extreme
  peak_near(const std::span<const double> places,
            const std::span<const Value> values,
            const Height &height,
            const std::size_t i,
            const double round_off)
  {
    const Extreme sample = {height(values[i]), places[i]};
    if (places.size() < 3)
      return sample;
    const std::size_t last = places.size() - 1;
    const std::size_t k = std::clamp<std::size_t>(i, 1, last - 1);
    const double bend = 2 * height(values[k]) - height(values[k - 1]) - height(values[k + 1]);
    if (!(bend > round_off))
      return sample;

    const LocalPolynomial<Value> polynomial(places, values, i);
    const Extreme top = climb([&](const double at) { return height(polynomial(at)); }, places[i],
                              places[i == 0 ? 0 : i - 1], places[std::min(i + 1, last)]);

    // A parabola rises above its best sample by at most an eighth of the bend. A polynomial that
    // rises much more is swinging about something that the samples do not resolve.
    const double rise = top.value - sample.value;
    return rise > round_off && rise < bend / 2 ? top : sample;
  }

  /**
   * Find where the @p height of a sampled function is largest, also between the samples. The
   * @p places ascend. A place that comes twice is a jump or a kink, and between those the function
   * is smooth and the places are evenly spaced.
   */
  template <typename Value, typename Height>
  Extreme
  sampled_peak(const std::span<const double> places,
               const std::span<const Value> values,
               const Height &height)
  {
    // Of peaks that are equal but for round-off the first is named, whatever the partition.
    double round_off = 0;
    for (const Value &value : values)
      round_off = std::max(round_off, 1e-9 * std::abs(height(value)));

    Extreme peak = {height(values[0]), places[0]};
    for (std::size_t begin = 0, end = 0; begin < places.size(); begin = end)
    {
      for (end = begin + 1; end < places.size() && places[end] - places[end - 1] > width_of_jump;)
        ++end;
      for (std::size_t i = begin; i < end; ++i)
      {
        const double own = height(values[i]);
        if ((i > begin && height(values[i - 1]) > own) ||
            (i + 1 < end && height(values[i + 1]) > own))
          continue;
        const Extreme near =
          peak_near(places.subspan(begin, end - begin), values.subspan(begin, end - begin), height,
                    i - begin, round_off);
        peak = {std::max(peak.value, near.value),
                near.value > peak.value + round_off ? near.at : peak.at};
      }
    }
    return peak;
  }
} // namespace Tenon::internal
