#include <tenon/base/exceptions.h>
#include <tenon/base/schedule.h>

#include "base/time_corners.h"

#include <fmt/format.h>

#include <mutex>
#include <numeric>
#include <utility>

namespace Tenon
{
  /// A function with what sampling has revealed about it. Copies of a Schedule share it.
  struct Schedule::Function
  {
    /// Sample a function of the load factor, to find its size, its slope and its corners.
    Function(std::function<double(double)> function, std::string text)
      : evaluate(std::move(function))
      , description(std::move(text))
      , end(1)
    {
      constexpr unsigned int n = 4096;
      const std::vector<double> values = sample(n, "load factor");
      std::vector<double> slopes;
      for (unsigned int i = 0; i < n; ++i)
        slopes.push_back(n * (values[i + 1] - values[i]));

      const auto add_corner = [&](const double sample)
      {
        // One kink shows in neighbouring intervals too, so a corner within two intervals of the
        // last one is dropped.
        if (const double place = end * sample / n;
            corners.empty() || place > corners.back() + 5e-4 * end)
          corners.push_back(place);
      };

      for (unsigned int i = 2; i + 2 < n; ++i)
      {
        // Interval i has a kink if the slope changes far more across it than beside it. The kink
        // lies where the lines of the two neighbouring intervals meet. Otherwise, a slope that
        // changes its sign smoothly marks a turning point, which lies at the zero of the
        // interpolated slope.
        const double change = slopes[i + 1] - slopes[i - 1];
        const double around =
          std::abs(slopes[i - 1] - slopes[i - 2]) + std::abs(slopes[i + 2] - slopes[i + 1]);
        if (std::abs(change) > 20 * around + 1e-6 * largest_rate)
          add_corner(i + std::clamp((slopes[i + 1] - slopes[i]) / change, 0., 1.));
        else if (slopes[i - 1] * slopes[i] < 0 && std::abs(change) < 2 * around &&
                 std::abs(slopes[i + 1] - slopes[i]) > std::abs(slopes[i] - slopes[i - 1]) / 2)
          add_corner(i - 0.5 + slopes[i - 1] / (slopes[i - 1] - slopes[i]));
      }
    }

    /// The same for a function of the time.
    Function(std::function<double(double)> function,
             std::string text,
             const double duration,
             const std::vector<double> &knots)
      : evaluate(std::move(function))
      , description(std::move(text))
      , end(duration)
      , is_of_time(true)
    {
      const std::vector<double> values = sample(16384, "time");

      // A short pulse may fit between the samples, but not between its own knots.
      for (double last = 0; const double knot : knots)
        if (knot > 0 && knot < end)
          for (const double t : {knot, std::midpoint(std::exchange(last, knot), knot)})
            largest = std::max(largest, std::abs(evaluate(t)));

      internal::TimeCorners found =
        internal::find_time_corners(evaluate, values, end, largest, knots);
      corners = std::move(found.all);
      jumps = std::move(found.jumps);
    }

    /// Return the values at the ends of @p n equal intervals, and note their size and their slope.
    std::vector<double>
    sample(const unsigned int n, const char *variable)
    {
      std::vector<double> values;
      for (unsigned int i = 0; i <= n; ++i)
      {
        largest = std::max(largest, std::abs(values.emplace_back(evaluate(end * i / n))));
        if (!std::isfinite(values[i]))
          throw InputError(fmt::format("\"{}\" is not finite at the {} {:.4g}.", description,
                                       variable, end * i / n));
        if (i > 0)
          largest_rate = std::max(largest_rate, std::abs(n / end * (values[i] - values[i - 1])));
      }
      starts_at_zero = std::abs(values[0]) <= 1e-12 * largest;
      return values;
    }

    /// A parsed expression, or a user's function, need not be safe to call from several threads.
    double
    at(const double t) const
    {
      static std::recursive_mutex mutex;
      const std::lock_guard lock(mutex);
      return evaluate(t);
    }

    std::function<double(double)> evaluate;
    std::string description;
    double end;
    bool is_of_time = false;
    double largest = 0;
    double largest_rate = 0;
    bool starts_at_zero = true;
    std::vector<double> corners;
    std::vector<double> jumps;
  };

  Schedule::Schedule(const double final_value)
    : final_value(final_value)
  {
  }

  Schedule::Schedule(std::function<double(double)> function, std::string description)
    : final_value(1)
    , function(std::make_shared<Function>(std::move(function), std::move(description)))
  {
    if (!this->function->starts_at_zero)
      throw InputError(fmt::format("\"{}\" is not zero at the load factor 0, where the structure "
                                   "is at rest. Raise it first, as in min(1, 10*t).",
                                   text()));
  }

  Schedule::Schedule(std::function<double(double)> function,
                     std::string description,
                     const double duration,
                     const std::vector<double> &knots)
    : final_value(1)
  {
    if (!(duration > 0 && std::isfinite(duration)))
      throw InputError(fmt::format("the duration of \"{}\" must be positive.", description));
    this->function =
      std::make_shared<Function>(std::move(function), std::move(description), duration, knots);
  }

  double
  Schedule::operator()(const double load_factor) const
  {
    if (!function)
      return is_held ? final_value : load_factor * final_value;

    // A path through a snap may reach negative load factors, where the loads are reversed.
    return final_value *
           (load_factor < 0 ? -function->at(-load_factor) : function->at(load_factor));
  }

  double
  Schedule::operator()(const Instant &instant) const
  {
    if (is_held)
      return instant.constant_factor * final_value;
    return function && instant.time ?
             instant.load_factor * final_value * function->at(*instant.time) :
             (*this)(instant.load_factor);
  }

  bool
  Schedule::is_zero() const
  {
    return final_value == 0 || (function && function->largest == 0);
  }

  bool
  Schedule::is_proportional() const
  {
    // Only a straight line rises at its largest slope all the way.
    return !function ||
           (function->starts_at_zero && std::abs(function->at(function->end)) >=
                                          (1 - 1e-9) * function->end * function->largest_rate);
  }

  double
  Schedule::largest_rate() const
  {
    return is_held ? 0 : std::abs(final_value) * (function ? function->largest_rate : 1);
  }

  std::vector<double>
  Schedule::corners() const
  {
    return function ? function->corners : std::vector<double>();
  }

  std::vector<double>
  Schedule::jumps() const
  {
    return function ? function->jumps : std::vector<double>();
  }

  bool
  Schedule::is_of_time() const
  {
    return function && function->is_of_time;
  }

  std::string
  Schedule::text() const
  {
    if (!function)
      return fmt::to_string(final_value);
    return final_value == 1 ? function->description :
                              fmt::format("{}*({})", final_value, function->description);
  }

  Schedule
  Schedule::scaled(const double factor) const
  {
    if (factor == 0)
      return {};
    Schedule product = *this;
    product.final_value *= factor;
    return product;
  }

  Schedule
  Schedule::held_constant() const
  {
    Schedule constant((*this)(1.));
    constant.is_held = true;
    return constant;
  }

  bool
  Schedule::is_constant() const
  {
    return is_held && !is_zero();
  }

  VectorSchedule::VectorSchedule(const Vector3 &final_value)
    : components{final_value[0], final_value[1], final_value[2]}
  {
  }

  Vector3
  VectorSchedule::operator()(const double load_factor) const
  {
    return (*this)(Instant{load_factor});
  }

  Vector3
  VectorSchedule::operator()(const Instant &instant) const
  {
    return Vector3({components[0](instant), components[1](instant), components[2](instant)});
  }

  bool
  VectorSchedule::is_zero() const
  {
    return std::ranges::all_of(components, &Schedule::is_zero);
  }

  VectorSchedule
  VectorSchedule::scaled(const double factor) const
  {
    VectorSchedule product = *this;
    for (Schedule &component : product.components)
      component = component.scaled(factor);
    return product;
  }

  VectorSchedule
  VectorSchedule::held_constant() const
  {
    VectorSchedule constant = *this;
    for (Schedule &component : constant.components)
      component = component.held_constant();
    return constant;
  }
} // namespace Tenon
