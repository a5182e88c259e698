#pragma once

#include "support/frames.h"

/// Models with mass, and what is asked of their motions.
namespace Tenon::Testing
{
  /// The material "m" and the square section "s" of it.
  inline std::string
  square_text(const double side,
              const double modulus,
              const double density,
              const double poisson = 0.3)
  {
    return fmt::format("subsection Material m\n set Young's modulus = {}\n set Poisson's ratio = "
                       "{}\n set Density = {}\nend\n"
                       "subsection Section s\n set Material = m\n set Shape = rectangle\n set "
                       "Width = {}\n set Height = {}\nend\n",
                       modulus, poisson, density, side, side);
  }

  /// The member "m" from the joint "A" at the origin to "B" on the x-axis.
  inline std::string
  span_text(const double length, const std::string &at_start, const std::string &at_end = "")
  {
    return joint_text("A", {}, at_start) + joint_text("B", vec(length, 0, 0), at_end) +
           member_text("m", "A", "B");
  }

  inline std::string
  tie_between(const std::string &from, const std::string &to, const std::string &keys = "")
  {
    return fmt::format("subsection Tie {0}{1}\n set From = {0}\n set To = {1}\n {2}\nend\n", from,
                       to, keys);
  }

  inline Overrides
  frequencies(const unsigned int n)
  {
    return {"Analysis/Type=frequencies", fmt::format("Analysis/Modes={}", n)};
  }

  inline Overrides
  dynamic(const double duration,
          const unsigned int n_steps,
          const std::optional<double> radius = {})
  {
    Overrides keys = {"Analysis/Type=dynamic", fmt::format("Analysis/Duration={}", duration),
                      fmt::format("Analysis/Steps={}", n_steps)};
    if (radius)
      keys.push_back(fmt::format("Analysis/Spectral radius={}", *radius));
    return keys;
  }

  inline Dynamics
  motion_of(const Results &results)
  {
    return results.dynamics.value_or(Dynamics());
  }

  inline double
  energy_of(const Results &results)
  {
    return motion_of(results).energy.kinetic + motion_of(results).energy.strain;
  }

  /// The largest value that a function of the results takes over the steps after a time.
  inline double
  largest_over(const Solution &solution,
               const std::function<double(const Results &)> &value,
               const double after = 0)
  {
    double largest = -std::numeric_limits<double>::infinity();
    for (const Results &step : solution.steps)
      if (motion_of(step).time > after)
        largest = std::max(largest, value(step));
    return largest;
  }

  inline void
  expect_frequencies(const Solution &solution,
                     const std::vector<double> &expected,
                     const double tolerance)
  {
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    ASSERT_EQ(solution.results.vibrations.size(), expected.size());
    for (std::size_t i = 0; i < expected.size(); ++i)
      EXPECT_THAT(solution.results.vibrations[i].frequency, Within(tolerance, expected[i]))
        << "mode " << i + 1;
  }

  /// The run must be sound by its own checks.
  inline void
  expect_balance(const Solution &solution, const double tolerance = 1e-7)
  {
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    EXPECT_LT(motion_of(solution.results).energy.relative_error, tolerance);
    EXPECT_LT(
      largest_over(solution, [](const Results &step) { return step.balance.constraint_residual; }),
      1e-9);
    EXPECT_LT(
      largest_over(solution, [](const Results &step)
                   { return std::max(step.balance.relative_force, step.balance.relative_moment); }),
      1e-6);
  }
} // namespace Tenon::Testing
