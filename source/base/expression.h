#pragma once

#include <tenon/base/schedule.h>

/// Both throw an InputError with the cause.
namespace Tenon::internal
{
  double evaluate_expression(const std::string &text);

  /// A function of the load factor if the text has the variable t or lambda, and else a final
  /// value.
  Schedule schedule_from(const std::string &text);
} // namespace Tenon::internal
