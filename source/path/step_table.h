#pragma once

#include <tenon/base/log.h>
#include <tenon/measure/results.h>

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
} // namespace Tenon::internal
