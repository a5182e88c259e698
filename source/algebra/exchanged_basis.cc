#include "algebra/exchanged_basis.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace Tenon::internal
{
  void
  exchange_unknowns(SparseRows &W,
                    std::vector<int> &eliminated,
                    std::vector<Pivot> &exchanges,
                    const std::vector<bool> &is_candidate,
                    const double limit)
  {
    ActiveMatrix active(W, std::vector<bool>(is_candidate.size(), true));
    std::vector<int> kept(is_candidate.size());
    std::iota(kept.begin(), kept.end(), 0);
    double work_left = 1e7 + 30. * static_cast<double>(W.entries.size());

    // The row is solved for the unknown of the column, which is then replaced in all other rows.
    const auto exchange = [&](const Pivot pivot)
    {
      const double value = std::exchange(active.at(pivot.row, pivot.column), -1);
      for (RowEntry &entry : active.rows[pivot.row])
        entry.value /= -value;
      for (const int row : active.rows_in(pivot.column))
        if (row != pivot.row)
        {
          active.subtract(row, -std::exchange(active.at(row, pivot.column), 0),
                          active.rows[pivot.row]);
          work_left -= static_cast<double>(active.rows[row].size());
        }
      std::swap(eliminated[pivot.row], kept[pivot.column]);
      exchanges.push_back(pivot);
    };
    const auto largest_in = [&](const int column)
    {
      std::pair<double, int> largest = {0, -1};
      for (const int row : active.rows_in(column))
        if (const double size = std::abs(active.at(row, column)); size > largest.first)
          largest = {size, row};
      work_left -= active.counts[column];
      return largest;
    };

    for (const Pivot &pivot : std::exchange(exchanges, {}))
    {
      if (!(std::abs(active.at(pivot.row, pivot.column)) >
            std::max(1., 0.1 * largest_in(pivot.column).first)))
        break;
      exchange(pivot);
    }
    for (bool has_improved = true; std::exchange(has_improved, false);)
      for (int column = 0; column < std::ssize(kept) && work_left > 0; ++column)
        if (const auto [size, row] = largest_in(column); is_candidate[column] && size > limit)
        {
          exchange({row, column});
          has_improved = true;
        }

    W.clear();
    for (const std::vector<RowEntry> &row : active.rows)
    {
      for (const auto &[column, value] : row)
        W.entries.push_back({kept[column], value});
      W.finish_row();
    }
  }
} // namespace Tenon::internal
