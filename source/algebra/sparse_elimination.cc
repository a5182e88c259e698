#include <tenon/base/exceptions.h>

#include "algebra/exchanged_basis.h"
#include "algebra/sparse_elimination.h"

namespace Tenon::internal
{
  namespace
  {
    struct PivotPolicy
    {
      /// The least size of a pivot against the largest entry of its row.
      double share_of_row;

      /// The largest entry of the scaled basis for new pivots. Old ones are allowed a few times
      /// more.
      double growth;
    };

    /// The first policy gives a well-conditioned basis. Where that is dense, the second follows the
    /// pattern even past long levers, which keeps a tree with hinges sparse. The third is for
    /// chains along which mediocre pivots multiply up.
    constexpr std::array<PivotPolicy, 3> pivot_policies = {{{0.1, 30}, {1e-3, 1000}, {0.9, 30}}};
    constexpr double allowance_for_old_pivots = 4;

    /// The entries of G_u^-1 G_v multiply the round-off in Y and in the exchanges.
    constexpr double largest_exchangeable_growth = 1e6;

    /// Return the larger magnitude, where a NaN counts as infinite.
    double
    larger_of(const double size, const double value)
    {
      return std::isnan(value) ? std::numeric_limits<double>::infinity() :
                                 std::max(size, std::abs(value));
    }

    double
    squared_length(const std::span<const RowEntry> row)
    {
      return static_cast<double>(row.size()) * static_cast<double>(row.size());
    }
  } // namespace

  SparseElimination::SparseElimination(const RowGroup &group)
    : group(group)
  {
    for (const double scale : group.signed_scales)
      is_candidate.push_back(scale > 0);
    PivotSearch search(scale(), is_candidate, rank_tolerance, pivot_policies[0].share_of_row);
    dependent_rows = std::move(search.dependent_rows);
    for (const int row : dependent_rows)
      redundant_rows.push_back(group.rows[row]);
    if (!dependent_rows.empty())
      combinations = Combinations(group.matrix.size(), search.subtractions, search.pivots);
    pivots = std::move(search.pivots);
  }

  void
  SparseElimination::append_sources(const std::span<const int> positions,
                                    std::vector<unsigned int> &rows)
  {
    std::vector<int> dependent;
    for (const int position : positions)
      dependent.push_back(dependent_rows[position]);
    for (const int row : combinations.sources_of(dependent, least_coefficient))
      rows.push_back(group.rows[row]);
  }

  SparseRows
  SparseElimination::scale()
  {
    SparseRows scaled = group.matrix;
    row_norms.resize(scaled.size());
    for (int i = 0; i < scaled.size(); ++i)
    {
      double square = 0;
      for (auto &[column, value] : scaled[i])
      {
        value *= scale_of(column);
        square += value * value;
      }
      row_norms[i] = square == 0 ? 1 : std::sqrt(square);
      for (RowEntry &entry : scaled[i])
        entry.value /= row_norms[i];
    }
    return scaled;
  }

  bool
  SparseElimination::eliminate(const bool needs_basis)
  {
    const SparseRows scaled = scale();
    const bool are_pivots_new = steps.empty();
    if (factorize(scaled, needs_basis))
      return true;
    for (policy += are_pivots_new ? 1 : 0; policy < pivot_policies.size(); ++policy)
    {
      choose_pivots(scaled);
      if (factorize(scaled, needs_basis))
        return true;
    }
    policy = 0;
    if (needs_basis)
      throw StepFailure("the constraints have no well-conditioned basis of their null space");
    return false;
  }

  void
  SparseElimination::choose_pivots(const SparseRows &scaled)
  {
    std::vector<int> rows(pivots.size());
    std::ranges::transform(pivots, rows.begin(), &Pivot::row);
    std::ranges::sort(rows);
    SparseRows independent;
    for (const int row : rows)
    {
      independent.entries.insert(independent.entries.end(), scaled[row].begin(), scaled[row].end());
      independent.finish_row();
    }
    PivotSearch search(independent, is_candidate, pivot_tolerance,
                       pivot_policies[policy].share_of_row);
    if (!search.dependent_rows.empty())
      throw StepFailure("the constraints have become singular");
    pivots = std::move(search.pivots);
    for (Pivot &pivot : pivots)
      pivot.row = rows[pivot.row];
    steps.clear();
    exchanges.clear();
  }

  void
  SparseElimination::analyze()
  {
    const auto rank = static_cast<int>(pivots.size());
    steps.assign(is_candidate.size(), -1);
    for (int k = 0; k < rank; ++k)
      steps[pivots[k].column] = k;

    lower.clear();
    upper.clear();
    diagonal.resize(rank);
    std::vector<int> last_seen_in(rank, -1);
    std::priority_queue<int, std::vector<int>, std::greater<>> earlier;
    for (int k = 0; k < rank; ++k)
    {
      const auto meet = [&](const int step)
      {
        if (step < 0 || step == k || std::exchange(last_seen_in[step], k) == k)
          return;
        if (step < k)
          earlier.push(step);
        else
          upper.entries.push_back({step, 0});
      };
      for (const RowEntry &entry : group.matrix[pivots[k].row])
        meet(steps[entry.column]);
      while (!earlier.empty())
      {
        const int step = earlier.top();
        earlier.pop();
        lower.entries.push_back({step, 0});

        // The entries may move while the row grows, so no view of them is held.
        for (std::size_t i = 0; i < upper[step].size(); ++i)
          meet(upper[step][i].column);
      }
      lower.finish_row();
      upper.finish_row();
    }
  }

  bool
  SparseElimination::factorize(const SparseRows &scaled, const bool needs_basis)
  {
    const double limit =
      pivot_policies[policy].growth * (steps.empty() ? 1 : allowance_for_old_pivots);
    if (steps.empty())
      analyze();
    if (compute_factors(scaled) > limit)
      return false;

    // Forming Z^T K Z costs the sum of the squared lengths of the rows of Z. It is worthwhile if
    // that is small anyway, or if those rows are only a few times as long as the rows of G.
    double budget = needs_basis ? std::numeric_limits<double>::infinity() : 2e7;
    for (const Pivot &pivot : pivots)
      budget += 500 + 16 * squared_length(scaled[pivot.row]);
    if (!compute_dependence(scaled, budget))
      return false;
    eliminated_columns.resize(pivots.size());
    std::ranges::transform(pivots, eliminated_columns.rbegin(), &Pivot::column);
    const double size = growth();
    if (size <= limit && exchanges.empty())
      return true;
    if (size > largest_exchangeable_growth)
      return false;

    exchange_unknowns(dependence, eliminated_columns, exchanges, is_candidate, limit);
    for (int i = 0; i < dependence.size(); ++i)
      budget -= squared_length(dependence[i]);
    return budget >= 0 && growth() <= limit;
  }

  double
  SparseElimination::growth() const
  {
    double size = 0;
    for (const auto &[column, value] : dependence.entries)
      if (is_candidate[column])
        size = larger_of(size, value);
    return size;
  }

  double
  SparseElimination::compute_factors(const SparseRows &scaled)
  {
    double largest = 0;
    std::vector<double> row(pivots.size());
    for (int k = 0; k < std::ssize(pivots); ++k)
    {
      for (const auto &[column, value] : scaled[pivots[k].row])
        if (steps[column] >= 0)
          row[steps[column]] = value;
      for (auto &[step, factor] : lower[k])
      {
        const double value = std::exchange(row[step], 0);
        factor = value / diagonal[step];
        largest = larger_of(largest, factor);
        if (value != 0)
          for (const RowEntry &entry : upper[step])
            row[entry.column] -= value * entry.value;
      }
      diagonal[k] = std::exchange(row[k], 0);
      if (!(std::abs(diagonal[k]) > 0.1 * pivot_tolerance))
        largest = std::numeric_limits<double>::infinity();
      for (auto &[step, value] : upper[k])
      {
        value = std::exchange(row[step], 0) / diagonal[k];
        largest = larger_of(largest, value);
      }
    }
    return largest;
  }

  bool
  SparseElimination::compute_dependence(const SparseRows &scaled, const double budget)
  {
    const auto rank = static_cast<int>(pivots.size());
    RowSum sum(steps.size());
    SparseRows forward;
    double cost = 0;
    for (int k = 0; k < rank && cost <= budget; ++k)
    {
      for (const auto &[column, value] : scaled[pivots[k].row])
        if (steps[column] < 0)
          sum.add(column, value);
      for (const auto &[step, factor] : lower[k])
        sum.add(forward[step], -factor);
      sum.move_to(forward);
      cost += squared_length(forward[k]);
    }
    if (cost > budget)
      return false;

    dependence.clear();
    cost = 0;
    for (int k = rank - 1; k >= 0 && cost <= budget; --k)
    {
      sum.add(forward[k], -1 / diagonal[k]);
      for (const auto &[step, value] : upper[k])
        sum.add(dependence[rank - 1 - step], -value);
      sum.move_to(dependence);
      cost += squared_length(dependence[rank - 1 - k]);
    }
    return cost <= budget;
  }

  void
  SparseElimination::append_to(std::vector<int> &eliminated, std::vector<Triplet> &entries) const
  {
    for (int i = 0; i < dependence.size(); ++i)
    {
      const int own = eliminated_columns[i];
      eliminated.push_back(group.columns[own]);
      for (const auto &[column, value] : dependence[i])
        entries.push_back(
          {group.columns[own], group.columns[column], value * scale_of(own) / scale_of(column)});
    }
  }

  void
  SparseElimination::solve(const double *c, double *x) const
  {
    const auto rank = static_cast<int>(pivots.size());
    std::vector<double> y(rank);
    for (int k = 0; k < rank; ++k)
    {
      y[k] = c[group.first_place + pivots[k].row] / row_norms[pivots[k].row];
      for (const auto &[step, factor] : lower[k])
        y[k] -= factor * y[step];
    }
    for (int k = rank - 1; k >= 0; --k)
    {
      y[k] /= diagonal[k];
      for (const auto &[step, value] : upper[k])
        y[k] -= value * y[step];
      x[group.columns[pivots[k].column]] = y[k] * scale_of(pivots[k].column);
    }
  }

  void
  SparseElimination::solve_transposed(const double *r, double *f) const
  {
    const auto rank = static_cast<int>(pivots.size());
    std::vector<double> y(rank);
    for (int k = 0; k < rank; ++k)
    {
      y[k] += r[group.columns[pivots[k].column]] * scale_of(pivots[k].column);
      for (const auto &[step, value] : upper[k])
        y[step] -= value * y[k];
      y[k] /= diagonal[k];
    }
    for (int k = rank - 1; k >= 0; --k)
    {
      for (const auto &[step, factor] : lower[k])
        y[step] -= factor * y[k];
      f[group.first_place + pivots[k].row] = y[k] / row_norms[pivots[k].row];
    }
  }
} // namespace Tenon::internal
