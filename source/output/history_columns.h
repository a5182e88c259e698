#pragma once

#include <tenon/simulation/simulation.h>

#include <span>

namespace Tenon::internal
{
  /// What history.csv lists at each step.
  class HistoryColumns
  {
  public:
    static constexpr std::size_t most_joints = 100;

    HistoryColumns() = default;

    /// Without any @p named joints, the choice depends on the model and on whether the present step
    /// is one in time.
    HistoryColumns(const Simulation &simulation, const std::vector<unsigned int> &named);

    std::string headings(const Simulation &simulation) const;

    /// The row of the present step. It starts with the step, and has NaN where a value is unknown.
    std::vector<double> values(const Simulation &simulation, unsigned int iterations) const;

    static void append_row(std::span<const double> values, std::string &text);

  private:
    /// Pass each column to @p add, as a function that makes its heading, and its value.
    void visit(const Simulation &simulation, unsigned int iterations, const auto &add) const;

    /// These are indices into the lists of the results.
    std::vector<std::size_t> joints;
    std::vector<std::size_t> links;
    std::vector<std::size_t> ties;
  };
} // namespace Tenon::internal
