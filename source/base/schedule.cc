#include <tenon/base/exceptions.h>
#include <tenon/base/schedule.h>

#include <fmt/format.h>

namespace Tenon
{
  struct Schedule::Function
  {
    Function(std::function<double(double)> function, std::string text)
      : evaluate(std::move(function))
      , description(std::move(text))
    {
      constexpr unsigned int n = 4096;
      std::vector<double> values;
      std::vector<double> slopes;
      double largest = 0;
      for (unsigned int i = 0; i <= n; ++i)
      {
        largest = std::max(largest, std::abs(values.emplace_back(evaluate(1. * i / n))));
        if (!std::isfinite(values[i]))
          throw InputError(fmt::format("\"{}\" is not finite at the load factor {:.4g}.",
                                       description, 1. * i / n));
        if (i > 0)
          largest_rate =
            std::max(largest_rate, std::abs(slopes.emplace_back(n * (values[i] - values[i - 1]))));
      }
      if (std::abs(values[0]) > 1e-12 * largest)
        throw InputError(fmt::format("\"{}\" is not zero at the load factor 0, where the structure "
                                     "is at rest. Raise it first, as in min(1, 10*t).",
                                     description));

      for (unsigned int i = 2; i + 2 < n; ++i)
      {
        // A kink in interval i lies where the lines of its two neighbours meet.
        const double change = slopes[i + 1] - slopes[i - 1];
        const double around =
          std::abs(slopes[i - 1] - slopes[i - 2]) + std::abs(slopes[i + 2] - slopes[i + 1]);
        if (std::abs(change) > 20 * around + 1e-6 * largest_rate)
          add_corner((i + std::clamp((slopes[i + 1] - slopes[i]) / change, 0., 1.)) / n);
        else if (slopes[i - 1] * slopes[i] < 0 && std::abs(change) < 2 * around &&
                 std::abs(slopes[i + 1] - slopes[i]) > std::abs(slopes[i] - slopes[i - 1]) / 2)
          add_corner((i - 0.5 + slopes[i - 1] / (slopes[i - 1] - slopes[i])) / n);
      }
    }

    void
    add_corner(const double load_factor)
    {
      if (corners.empty() || load_factor > corners.back() + 5e-4)
        corners.push_back(load_factor);
    }

    std::function<double(double)> evaluate;
    std::string description;
    double largest_rate = 0;
    std::vector<double> corners;
  };

  Schedule::Schedule(const double final_value)
    : final_value(final_value)
  {
  }

  Schedule::Schedule(std::function<double(double)> function, std::string description)
    : function(std::make_shared<Function>(std::move(function), std::move(description)))
  {
  }

  double
  Schedule::operator()(const double load_factor) const
  {
    if (!function)
      return load_factor * final_value;

    // A path through a snap may need the loads reversed.
    return load_factor < 0 ? -function->evaluate(-load_factor) : function->evaluate(load_factor);
  }

  bool
  Schedule::is_zero() const
  {
    return largest_rate() == 0;
  }

  bool
  Schedule::is_proportional() const
  {
    return !function || std::abs(function->evaluate(1)) >= (1 - 1e-9) * largest_rate();
  }

  double
  Schedule::largest_rate() const
  {
    return function ? function->largest_rate : std::abs(final_value);
  }

  std::vector<double>
  Schedule::corners() const
  {
    return function ? function->corners : std::vector<double>();
  }

  std::string
  Schedule::text() const
  {
    return function ? function->description : fmt::to_string(final_value);
  }

  VectorSchedule::VectorSchedule(const Vector3 &final_value)
    : components{final_value[0], final_value[1], final_value[2]}
  {
  }

  Vector3
  VectorSchedule::operator()(const double load_factor) const
  {
    return Vector3(
      {components[0](load_factor), components[1](load_factor), components[2](load_factor)});
  }

  bool
  VectorSchedule::is_zero() const
  {
    return std::ranges::all_of(components, &Schedule::is_zero);
  }
} // namespace Tenon
