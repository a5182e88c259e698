#pragma once

#include <tenon/base/instant.h>
#include <tenon/base/rotation.h>

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace Tenon
{
  /// A load or a prescribed motion as a function of the load factor, or of the time.
  class Schedule
  {
  public:
    /// Create a schedule that grows in proportion to the load factor, and reaches @p final_value at
    /// the load factor 1.
    Schedule(double final_value = 0);

    /**
     * Create a schedule from a function of the load factor. The @p description stands for it in
     * messages and in the recorded parameters. Throws an InputError unless the function is zero at
     * 0 and finite up to 1.
     */
    Schedule(std::function<double(double)> function, std::string description);

    /// Create a schedule from a function of the time between 0 and @p duration, which may start at
    /// any value. Throws an InputError unless the function is finite in that range. The @p knots
    /// are times at which it may have kinks or jumps that are too close together to be sampled.
    Schedule(std::function<double(double)> function,
             std::string description,
             double duration,
             const std::vector<double> &knots = {});

    /// Return the value at a load factor. A negative load factor gives the reverse of the value at
    /// the positive one.
    double operator()(double load_factor) const;

    /// Return the value at an instant. A function is evaluated at the time if the instant has one,
    /// and then multiplied by the load factor. A proportional schedule takes the load factor alone.
    double operator()(const Instant &instant) const;

    /// Return whether the schedule is zero throughout.
    bool is_zero() const;

    /// Return whether the schedule is a straight line through zero, or constant.
    bool is_proportional() const;

    /// Return the largest magnitude of the slope between the load factors 0 and 1, or over the
    /// duration. For a function, this is found by sampling.
    double largest_rate() const;

    /// Return the load factors at which the schedule has a kink or turns back, or the times at
    /// which
    /// it has a kink or a jump, in ascending order. They too are found by sampling.
    std::vector<double> corners() const;

    /// Return the corners at which a function of the time jumps.
    std::vector<double> jumps() const;

    /// Return whether it was created as a function of the time.
    bool is_of_time() const;

    /// Return the description of a function, or else the final value as text.
    std::string text() const;

    /// Return the same schedule times a factor.
    Schedule scaled(double factor) const;

    /// Return a schedule that has, at every load factor, the value that this one has at 1.
    Schedule held_constant() const;

    /// Return whether it comes from held_constant(), and is not zero.
    bool is_constant() const;

  private:
    struct Function;

    /// With a function, this is the factor on it.
    double final_value = 0;
    std::shared_ptr<const Function> function;
    bool is_held = false;
  };

  /// A vector whose three components each follow a Schedule.
  struct VectorSchedule
  {
    /// Create a vector that grows in proportion to the load factor, up to @p final_value.
    VectorSchedule(const Vector3 &final_value = {});

    /// Return the vector at a load factor.
    Vector3 operator()(double load_factor) const;

    /// Return the vector at an instant.
    Vector3 operator()(const Instant &instant) const;

    /// Return whether all components are zero throughout.
    bool is_zero() const;

    /// See Schedule::scaled() and Schedule::held_constant().
    VectorSchedule scaled(double factor) const;
    VectorSchedule held_constant() const;

    /// The schedules of the three components.
    std::array<Schedule, 3> components;
  };

  /// Parse three expressions in the time t, separated by commas, as a parameter file has them.
  /// Throws an InputError with the cause.
  VectorSchedule vector_of_time(const std::string &text, double duration);

  /// Parse one expression in t, for any value of that.
  std::function<double(double)> function_of_t(const std::string &text);
} // namespace Tenon
