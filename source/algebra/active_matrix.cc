#include "algebra/active_matrix.h"

#include <cmath>

namespace Tenon::internal
{
  ActiveMatrix::ActiveMatrix(const SparseRows &matrix, const std::vector<bool> &is_used)
    : rows(matrix.size())
    , row_sizes(matrix.size())
    , counts(is_used.size())
    , is_removed(is_used.size())
    , columns(is_used.size())
  {
    for (const RowEntry &entry : matrix.entries)
      counts[entry.column] += is_used[entry.column] ? 1 : 0;
    for (std::size_t j = 0; j < columns.size(); ++j)
      columns[j].reserve(counts[j]);
    for (int i = 0; i < matrix.size(); ++i)
    {
      rows[i].reserve(matrix[i].size());
      for (const RowEntry &entry : matrix[i])
        if (is_used[entry.column])
        {
          rows[i].push_back(entry);
          columns[entry.column].push_back(i);
          row_sizes[i] = std::max(row_sizes[i], std::abs(entry.value));
        }
      std::ranges::sort(rows[i], {}, &RowEntry::column);
    }
  }

  const std::vector<int> &
  ActiveMatrix::rows_in(const int column)
  {
    if (std::ssize(columns[column]) != counts[column])
      std::erase_if(columns[column], [&](const int row) { return rows[row].empty(); });
    return columns[column];
  }

  void
  ActiveMatrix::subtract(const int row, const double factor, const std::vector<RowEntry> &other)
  {
    std::vector<RowEntry> &own = rows[row];
    if (merged.size() < own.size() + other.size())
      merged.resize(2 * (own.size() + other.size()));
    auto end = merged.begin();
    double size = 0;
    const auto put = [&](const int column, const double value)
    {
      *end++ = {column, value};
      size = std::max(size, std::abs(value));
    };
    auto next = own.begin();
    const auto copy_up_to = [&](const int column)
    {
      for (; next != own.end() && next->column < column; ++next)
        if (is_removed[next->column] == 0)
          put(next->column, next->value);
    };

    for (const auto &[column, value] : other)
    {
      copy_up_to(column);
      if (next != own.end() && next->column == column)
        put(column, (next++)->value - factor * value);
      else
      {
        put(column, -factor * value);
        columns[column].push_back(row);
        ++counts[column];
      }
    }
    copy_up_to(static_cast<int>(columns.size()));
    own.assign(merged.begin(), end);
    row_sizes[row] = size;
  }

  std::vector<RowEntry>
  ActiveMatrix::remove_row(const int row)
  {
    std::vector<RowEntry> entries;
    entries.swap(rows[row]);
    std::erase_if(entries, [&](const RowEntry &entry) { return is_removed[entry.column] != 0; });
    for (const RowEntry &entry : entries)
      --counts[entry.column];
    return entries;
  }
} // namespace Tenon::internal
