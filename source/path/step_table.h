#pragma once

#include <tenon/base/log.h>
#include <tenon/measure/results.h>

#include <chrono>

namespace Tenon::internal
{
  /// The log's table with a row for each reported step.
  class StepTable
  {
  public:
    /// Prints the heading. The first row counts iterations and cuts from the results so far.
    StepTable(const Log &log, const Results &so_far, bool is_symmetric, bool has_condition_numbers);

    void print_row(const Results &results);

  private:
    const Log &log;
    unsigned int iterations_before;
    unsigned int cuts_before;
  };

  /// The same for a dynamic analysis. It has about twenty rows, and more if those are far apart.
  class TimeTable
  {
  public:
    TimeTable(const Log &log, const Results &so_far);
    void print_row(const Results &results);

  private:
    using Clock = std::chrono::steady_clock;

    const Log &log;
    unsigned int first_step;
    unsigned int iterations_before;
    unsigned int cuts_before;
    Clock::time_point started = Clock::now();
    Clock::time_point last_printed = started;
  };
} // namespace Tenon::internal
