#pragma once

#include <tenon/base/schedule.h>

#include <deal.II/base/point.h>

#include <optional>

namespace Tenon::internal
{
  /// Return the value of a constant expression. Throws an InputError with the cause.
  double evaluate_expression(const std::string &text);

  /// Return a function of the load factor if the text has the variable t or lambda, and otherwise a
  /// proportional schedule with that final value. Throws an InputError with the cause.
  Schedule schedule_from(const std::string &text);

  /// Return the function of zeta1 and zeta2 that a text stands for. Any thread may call it. Throws
  /// an InputError with the cause, and so does the function where it is not finite.
  std::function<double(const dealii::Point<2> &)> section_function_from(const std::string &text);

  /// While one of these lives, schedule_from() takes t for the time up to a duration, if there is
  /// one.
  class TimeSpan
  {
  public:
    explicit TimeSpan(std::optional<double> duration);
    TimeSpan(const TimeSpan &) = delete;
    TimeSpan &operator=(const TimeSpan &) = delete;
    ~TimeSpan();

  private:
    std::optional<double> outer;
  };
} // namespace Tenon::internal
