#pragma once

#include <tenon/base/schedule.h>

namespace Tenon::internal
{
  /// Return the value of a constant expression. Throws an InputError with the cause.
  double evaluate_expression(const std::string &text);

  /// Return a function of the load factor if the text has the variable t or lambda, and otherwise a
  /// proportional schedule with that final value. Throws an InputError with the cause.
  Schedule schedule_from(const std::string &text);
} // namespace Tenon::internal
