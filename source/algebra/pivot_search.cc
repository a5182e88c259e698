#include "algebra/pivot_search.h"

#include <cmath>
#include <limits>
#include <numeric>
#include <random>
#include <utility>

namespace Tenon::internal
{
  namespace
  {
    /// The least size of a pivot against the largest entry of its column. It bounds the multiples
    /// of rows, and with them the growth of round-off.
    constexpr double share_of_column = 0.1;

    /// The round-off in a combination of rows, relative to the norm of its coefficients.
    constexpr double round_off_of_rows = 2e-14;

    constexpr float not_offered = std::numeric_limits<float>::infinity();
  } // namespace

  PivotSearch::PivotSearch(const SparseRows &matrix,
                           const std::vector<bool> &is_candidate,
                           const double tolerance,
                           const double share_of_row)
    : active(matrix, is_candidate)
    , tolerance(tolerance)
    , share_of_row(share_of_row)
    , ancestries(matrix.size())
    , offers(is_candidate.size(), not_offered)
  {
    std::minstd_rand random(matrix.size());
    for (int row = 0; row < matrix.size(); ++row)
    {
      for (double &probe : ancestries[row].probes)
        probe = 2. * static_cast<double>(random()) / std::minstd_rand::max() - 1;
      review(row);
    }
    for (int column = 0; column < std::ssize(offers); ++column)
      offer(column, 2. * (active.counts[column] - 1));

    while (!queue.empty())
    {
      const auto [expected, column] = queue.top();
      queue.pop();
      if (offers[column] != expected)
        continue;
      offers[column] = not_offered;

      // The expected work is only a guess, so a column goes back if it is much worse than the next.
      if (const double work = work_in(column);
          !queue.empty() && work > 1.5 * queue.top().first + 32)
        offer(column, work);
      else if (const std::optional<int> row = choose_in(column))
        eliminate({*row, column});
    }

    // The largest entry of all is always a pivot, so rows are left only if they are not finite.
    for (int row = 0; row < matrix.size(); ++row)
      if (!active.rows[row].empty())
        dependent_rows.push_back(row);
  }

  void
  PivotSearch::offer(const int column, const double work)
  {
    if (const auto key = static_cast<float>(work);
        key < offers[column] && active.counts[column] > 0 && active.is_removed[column] == 0)
      queue.emplace(offers[column] = key, column);
  }

  double
  PivotSearch::work_in(const int column)
  {
    const std::vector<int> &rows = active.rows_in(column);
    if (rows.size() < 2)
      return 0;
    std::size_t total = 0;
    std::size_t shortest = offers.size();
    for (const int row : rows)
    {
      total += active.rows[row].size();
      shortest = std::min(shortest, active.rows[row].size());
    }
    return static_cast<double>(total + (rows.size() - 2) * shortest);
  }

  std::optional<int>
  PivotSearch::choose_in(const int column)
  {
    const std::vector<int> &rows = active.rows_in(column);
    double largest = 0;
    sizes.clear();
    for (const int row : rows)
      largest = std::max(largest, sizes.emplace_back(std::abs(active.at(row, column))));

    // A column of round-off will never have a pivot, and would only lengthen the rows.
    if (largest < 0.01 * tolerance)
    {
      active.is_removed[column] = 1;
      return {};
    }

    // Short rows cause little fill. Rows to which little has been added keep the combinations that
    // make up the dependent rows short.
    std::optional<int> best;
    double least_cost = std::numeric_limits<double>::infinity();
    for (std::size_t k = 0; k < rows.size(); ++k)
      if (sizes[k] >= share_of_column * largest &&
          sizes[k] >= share_of_row * active.row_sizes[rows[k]])
      {
        const double cost = static_cast<double>(active.rows[rows[k]].size()) +
                            2 * std::ilogb(ancestries[rows[k]].n_rows) - sizes[k] / largest;
        if (cost < least_cost)
        {
          least_cost = cost;
          best = rows[k];
        }
      }
    return best;
  }

  void
  PivotSearch::eliminate(const Pivot pivot)
  {
    const double value = active.at(pivot.row, pivot.column);
    const std::vector<int> &rows = active.rows_in(pivot.column);
    active.is_removed[pivot.column] = 1;
    const std::vector<RowEntry> entries = active.remove_row(pivot.row);
    const Ancestry &source = ancestries[pivot.row];
    for (const int row : rows)
      if (row != pivot.row)
      {
        const double factor = active.at(row, pivot.column) / value;
        active.subtract(row, factor, entries);
        if (factor != 0)
        {
          subtractions.push_back({row, static_cast<int>(pivots.size()), factor});
          Ancestry &target = ancestries[row];
          target.n_rows = std::min(target.n_rows + source.n_rows, 1e9);
          for (std::size_t k = 0; k < target.probes.size(); ++k)
            target.probes[k] -= factor * source.probes[k];
        }
      }
    pivots.push_back(pivot);

    for (const int row : rows)
      if (row != pivot.row)
        review(row);
    for (const RowEntry &entry : entries)
      offer(entry.column,
            2. * (active.counts[entry.column] - 1) * static_cast<double>(entries.size()));
  }

  void
  PivotSearch::review(const int row)
  {
    const std::array<double, 4> &probes = ancestries[row].probes;
    const double norm =
      std::sqrt(std::inner_product(probes.begin(), probes.end(), probes.begin(), 0.));
    const auto length = static_cast<double>(active.rows[row].size());
    if (active.row_sizes[row] <= tolerance + round_off_of_rows * norm)
    {
      dependent_rows.push_back(row);
      for (const RowEntry &entry : active.remove_row(row))
        if (offers[entry.column] == not_offered)
          offer(entry.column, 2 * (active.counts[entry.column] - 1) * length);
    }
    else if (!pivots.empty())
      for (const RowEntry &entry : active.rows[row])
        if (offers[entry.column] == not_offered)
          offer(entry.column, 2 * (active.counts[entry.column] - 1) * length);
  }

  Combinations::Combinations(const int n_rows,
                             const std::vector<Triplet> &subtractions,
                             std::vector<Pivot> pivots)
    : lower(n_rows, subtractions)
    , pivots(std::move(pivots))
    , coefficients(this->pivots.size())
  {
  }

  std::vector<int>
  Combinations::sources_of(const std::vector<int> &rows, const double least)
  {
    std::priority_queue<int> steps;
    const auto add = [&](const int row, const double factor)
    {
      for (const auto &[step, multiple] : lower[row])
      {
        if (coefficients[step] == 0)
          steps.push(step);
        coefficients[step] += factor * multiple;
      }
    };

    // Several rows are summed with random weights, so that their coefficients do not cancel.
    std::minstd_rand random(rows.size());
    for (const int row : rows)
      add(row, rows.size() == 1 ?
                 1 :
                 10 + 10. * static_cast<double>(random()) / std::minstd_rand::max());

    // A dependent row is a sum of the pivots' rows as they were at their elimination. Each of those
    // is its original row less multiples of earlier ones, so they are resolved from the last.
    std::vector<int> sources;
    while (!steps.empty())
    {
      const int step = steps.top();
      steps.pop();
      const double coefficient = std::exchange(coefficients[step], 0);
      if (std::abs(coefficient) > least)
        sources.push_back(pivots[step].row);
      if (std::abs(coefficient) > 1e-6 * least)
        add(pivots[step].row, -coefficient);
    }
    return sources;
  }
} // namespace Tenon::internal
