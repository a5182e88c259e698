#pragma once

#include <tenon/base/rotation.h>

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace Tenon
{
  /// A load or a prescribed motion as a function of the load factor. It is zero at rest.
  class Schedule
  {
  public:
    /// In proportion, up to this value at the load factor 1.
    Schedule(double final_value = 0);

    /// Throws an InputError unless the function is zero at 0 and finite up to 1.
    Schedule(std::function<double(double)> function, std::string description);

    double operator()(double load_factor) const;

    bool is_zero() const;
    bool is_proportional() const;

    /// The largest magnitude of the slope between the load factors 0 and 1.
    double largest_rate() const;

    /// The load factors in that range at which it has a kink, or turns back.
    std::vector<double> corners() const;

    /// The final value, or the description.
    std::string text() const;

  private:
    struct Function;

    double final_value = 0;
    std::shared_ptr<const Function> function;
  };

  struct VectorSchedule
  {
    VectorSchedule(const Vector3 &final_value = {});

    Vector3 operator()(double load_factor) const;
    bool is_zero() const;

    std::array<Schedule, 3> components;
  };
} // namespace Tenon
