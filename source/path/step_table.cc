#include "path/step_table.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    constexpr const char *table_row = "{:>5} {:>12} {:>11} {:>5} {:>16} {:>9}";

    std::string
    stability_of(const Inertia &inertia)
    {
      return inertia.negative_pivots       ? std::to_string(*inertia.negative_pivots) :
             inertia.determinant_sign == 0 ? "unknown" :
             inertia.determinant_sign < 0  ? "negative" :
                                             "positive";
    }
  } // namespace

  StepTable::StepTable(const Log &log,
                       const Results &so_far,
                       const bool is_symmetric,
                       const bool has_condition_numbers)
    : log(log)
    , iterations_before(so_far.iterations)
    , cuts_before(so_far.cuts)
  {
    if (!is_symmetric)
      log.print("Moments, follower loads or friction make the tangent unsymmetric: there is no "
                "count of\nnegative pivots, only the sign of the determinant.");
    log.print("\n" +
              fmt::format(table_row, "Step", "Load factor", "Iterations", "Cuts",
                          is_symmetric ? "Negative pivots" : "Determinant", "Seconds") +
              (has_condition_numbers ? "  Condition: reduced, saddle point" : ""));
  }

  void
  StepTable::print_row(const Results &results)
  {
    const std::optional<ConditionNumbers> &condition = results.condition_numbers;
    log.print(
      fmt::format(table_row, results.steps, fmt::format("{:.6g}", results.load_factor),
                  results.iterations - iterations_before, results.cuts - cuts_before,
                  stability_of(results.inertia), fmt::format("{:.2f}", results.solve_seconds)) +
      (condition ? fmt::format("  {:.2e}, {:.2e}", condition->reduced, condition->saddle_point) :
                   ""));
    iterations_before = results.iterations;
    cuts_before = results.cuts;
  }

  TimeTable::TimeTable(const Log &log, const Results &so_far)
    : log(log)
    , first_step(so_far.steps)
    , iterations_before(so_far.iterations)
    , cuts_before(so_far.cuts)
  {
    log.print("\n" +
              fmt::format(table_row, "Step", "Time", "Iterations", "Cuts", "Seconds", "Left"));
  }

  void
  TimeTable::print_row(const Results &results)
  {
    constexpr unsigned int n_rows = 20;
    constexpr std::chrono::seconds longest_silence(15);
    const Dynamics &dynamics = results.dynamics.value();
    const Clock::time_point now = Clock::now();
    if (results.steps % std::max(1U, dynamics.n_steps / n_rows) != 0 &&
        results.steps != dynamics.n_steps && now - last_printed < longest_silence)
      return;

    const double left = std::chrono::duration<double>(now - started).count() *
                        (dynamics.n_steps - results.steps) / (results.steps - first_step);
    log.print(fmt::format(table_row, results.steps, fmt::format("{:.6g}", dynamics.time),
                          results.iterations - iterations_before, results.cuts - cuts_before,
                          fmt::format("{:.2f}", results.solve_seconds),
                          left < 100 ? fmt::format("{:.0f} s", left) :
                                       fmt::format("{:.0f} min", left / 60)));
    iterations_before = results.iterations;
    cuts_before = results.cuts;
    last_printed = now;
  }
} // namespace Tenon::internal
