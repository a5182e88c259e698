#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace Tenon::internal
{
  /// An entry of a sparse matrix. Several at one place stand for their sum.
  struct Triplet
  {
    int row;
    int column;
    double value;
  };

  /// An entry of a sparse row.
  struct RowEntry
  {
    int column;
    double value;
  };

  /// A sparse matrix on one rank that grows row by row. The entries of a row are in any order.
  class SparseRows
  {
  public:
    SparseRows() = default;

    /// Sort @p triplets into rows, and keep their order within each.
    SparseRows(const int n_rows, const std::vector<Triplet> &triplets)
      : entries(triplets.size())
      , starts(n_rows + 2)
    {
      for (const Triplet &triplet : triplets)
        ++starts[triplet.row + 2];
      for (int i = 0; i < n_rows; ++i)
        starts[i + 2] += starts[i + 1];
      for (const Triplet &triplet : triplets)
        entries[starts[triplet.row + 1]++] = {triplet.column, triplet.value};
      starts.pop_back();
    }

    int
    size() const
    {
      return static_cast<int>(starts.size()) - 1;
    }

    std::span<const RowEntry>
    operator[](const int row) const
    {
      return {entries.data() + starts[row], entries.data() + starts[row + 1]};
    }

    std::span<RowEntry>
    operator[](const int row)
    {
      return {entries.data() + starts[row], entries.data() + starts[row + 1]};
    }

    /// Make a row of the entries that have been appended since the last call.
    void
    finish_row()
    {
      starts.push_back(entries.size());
    }

    void
    clear()
    {
      entries.clear();
      starts.resize(1);
    }

    std::vector<RowEntry> entries;

  private:
    std::vector<std::size_t> starts = {0};
  };

  /// A sum of sparse rows, which costs only as much as they have entries. Zeros are kept, so that
  /// the pattern does not depend on the values.
  class RowSum
  {
  public:
    explicit RowSum(const std::size_t n_columns)
      : places(n_columns, -1)
    {
    }

    void
    add(const int column, const double value)
    {
      if (int &place = places[column]; place >= 0)
        sum[place].value += value;
      else
      {
        place = static_cast<int>(sum.size());
        sum.push_back({column, value});
      }
    }

    void
    add(const std::span<const RowEntry> row, const double factor)
    {
      for (const auto &[column, value] : row)
        add(column, factor * value);
    }

    /// Append the sum to @p rows, and start a new one.
    void
    move_to(SparseRows &rows)
    {
      for (const RowEntry &entry : sum)
      {
        places[entry.column] = -1;
        rows.entries.push_back(entry);
      }
      rows.finish_row();
      sum.clear();
    }

  private:
    std::vector<int> places;
    std::vector<RowEntry> sum;
  };
} // namespace Tenon::internal
