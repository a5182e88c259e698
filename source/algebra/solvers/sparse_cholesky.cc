#include "algebra/solvers/sparse_cholesky.h"
#include "base/threads.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <atomic>

extern "C" void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info);

namespace Tenon::internal
{
  namespace
  {
    /// A panel with fewer entries than this is not worth sharing among threads.
    constexpr Index smallest_shared_panel = 16000;

    /// The rows of a larger one are shared in stretches of about this length.
    constexpr int rows_per_stretch = 256;

    /// Rows of a product that go to consecutive rows of a panel.
    struct RowRun
    {
      int source;
      int target;
      int length;
    };

    /// Runs are short, mostly the six unknowns of a joint, so this takes them in pairs and spares
    /// the search for an aligned start.
    inline void
    subtract(const double *change, const int n, double *target)
    {
      for (int i = 0; i + 1 < n; i += 2)
        Eigen::Vector2d::Map(target + i) -= Eigen::Vector2d::Map(change + i);
      if (n % 2 == 1)
        target[n - 1] -= change[n - 1];
    }

    /// The factor's pivots are NaN if the matrix is not finite, which LAPACK need not notice.
    bool
    factorize_diagonal_block(Eigen::Map<MatrixXd> &panel)
    {
      const auto n = static_cast<int>(panel.cols());
      const auto stride = static_cast<int>(panel.rows());
      int failure = 0;
      dpotrf_("L", &n, panel.data(), &stride, &failure);
      return failure == 0 && panel.diagonal().allFinite();
    }
  } // namespace

  bool
  SparseCholesky::analyze(const int size, const int n_kept, const TrianglePattern &pattern)
  {
    values = LargeArray();
    places.clear();
    supernodes = Supernodes(size, n_kept, pattern);
    if (supernodes.n_values > std::numeric_limits<std::uint32_t>::max())
      return false;
    supernodes.find_places(pattern, [&](const std::size_t place) { places.push_back(place); });
    places.shrink_to_fit();
    values = LargeArray(supernodes.n_values);
    return true;
  }

  void
  SparseCholesky::analyze(const Matrix &lower)
  {
    const auto pattern = [&](const std::function<void(int, int)> &use)
    {
      for (int j = 0; j < lower.cols(); ++j)
        for (Matrix::InnerIterator entry(lower, j); entry; ++entry)
          use(entry.index(), j);
    };
    if (!analyze(static_cast<int>(lower.rows()), 0, pattern))
      throw OutOfMemory();
  }

  void
  SparseCholesky::clear()
  {
    for_ranges(values.size(), 1U << 18U,
               [&](const std::size_t begin, const std::size_t end)
               { std::fill_n(&values[begin], end - begin, 0.); });
  }

  bool
  SparseCholesky::factorize(const Matrix &lower)
  {
    AssertDimension(lower.nonZeros(), n_entries());
    clear();
    std::size_t k = 0;
    for (int j = 0; j < lower.cols(); ++j)
      for (Matrix::InnerIterator entry(lower, j); entry; ++entry, ++k)
        add(k, entry.row() >= j ? entry.value() : 0);
    return factorize();
  }

  Eigen::Map<MatrixXd>
  SparseCholesky::block_of(const Panel &panel) const
  {
    return {&values[panel.start_of_values], panel.n_rows, panel.n_columns};
  }

  bool
  SparseCholesky::factorize()
  {
    // A thread starts at a leaf, and goes on towards the root for as long as it finishes the last
    // child.
    const std::vector<Panel> &panels = supernodes.panels;
    std::vector<std::atomic<int>> n_finished_children(panels.size());
    std::atomic<bool> is_definite = true;
    const auto climb = [&](const std::size_t start)
    {
      for (const Panel *panel = &panels[start]; panels[start].n_children == 0 && is_definite;
           panel = &panels[panel->parent])
      {
        if (!factorize(*panel))
          is_definite = false;
        if (panel->parent < 0 ||
            ++n_finished_children[panel->parent] < panels[panel->parent].n_children)
          return;
      }
    };
    for_each_index(panels.size(), 8, climb);
    return is_definite;
  }

  bool
  SparseCholesky::factorize(const Panel &panel)
  {
    Eigen::Map<MatrixXd> block = block_of(panel);
    const int n = panel.n_columns;
    const int n_below = panel.n_rows - n;
    const bool is_shared = block.size() >= smallest_shared_panel;
    const int n_stretches =
      is_shared ? (n_below + rows_per_stretch - 1) / rows_per_stretch : std::min(n_below, 1);
    const auto start_of = [&](const std::size_t k)
    { return n + static_cast<int>(k * n_below / std::max(n_stretches, 1)); };

    if (is_shared)
      for_each_index(n_stretches + 1, 1,
                     [&](const std::size_t k)
                     {
                       const int first = k == 0 ? 0 : start_of(k - 1);
                       update(panel, first, start_of(k) - first);
                     });
    else
      update(panel, 0, panel.n_rows);
    if (panel.first_column >= supernodes.n_eliminated)
      return true;

    if (!factorize_diagonal_block(block))
      return false;
    for_each_index(
      n_stretches, 1,
      [&](const std::size_t k)
      {
        block.topRows(n).transpose().triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(
          block.middleRows(start_of(k), start_of(k + 1) - start_of(k)));
      });
    return true;
  }

  void
  SparseCholesky::update(const Panel &panel, const int first_row, const int n_rows)
  {
    thread_local std::vector<int> place_of_row;
    thread_local std::vector<RowRun> runs;
    thread_local std::vector<double> storage;
    const std::span<const int> own = supernodes.rows_of(panel).subspan(first_row, n_rows);
    place_of_row.resize(std::max(place_of_row.size(), supernodes.columns.size()));
    for (int i = 0; i < n_rows; ++i)
      place_of_row[own[i]] = first_row + i;

    Eigen::Map<MatrixXd> block = block_of(panel);
    for (const auto &[source, first_shared, n_shared] : panel.updates)
    {
      const std::span<const int> rows = supernodes.rows_of(supernodes.panels[source]);
      const auto first =
        static_cast<int>(std::ranges::lower_bound(rows, own.front()) - rows.begin());
      const auto n =
        static_cast<int>(std::ranges::upper_bound(rows, own.back()) - rows.begin()) - first;
      if (n == 0)
        continue;
      runs.clear();
      for (int i = 0; i < n; ++i)
        if (const int target = place_of_row[rows[first + i]];
            !runs.empty() && target == runs.back().target + runs.back().length)
          ++runs.back().length;
        else
          runs.push_back({i, target, 1});

      // Within the diagonal block, the lower triangle is enough.
      const Eigen::Map<MatrixXd> factor = block_of(supernodes.panels[source]);
      const auto left = factor.middleRows(first, n);
      const auto right = factor.middleRows(first_shared, n_shared);
      const bool is_diagonal = first == first_shared && n == n_shared;
      const std::span<const int> columns = rows.subspan(first_shared, n_shared);
      if (runs.size() == 1 && columns.back() - columns.front() + 1 == n_shared)
      {
        auto target =
          block.block(runs[0].target, columns.front() - panel.first_column, n, n_shared);
        if (is_diagonal)
          target.selfadjointView<Eigen::Lower>().rankUpdate(left, -1);
        else
          target.noalias() -= left * right.transpose();
        continue;
      }

      storage.resize(std::max(storage.size(), static_cast<std::size_t>(n) * n_shared));
      auto product = MatrixXd::Map(storage.data(), n, n_shared).setZero();
      if (is_diagonal)
        product.selfadjointView<Eigen::Lower>().rankUpdate(left);
      else
        product.noalias() += left * right.transpose();
      for (const double *change = storage.data(); const int column : columns)
      {
        double *target = &block(0, column - panel.first_column);
        for (const RowRun &run : runs)
          subtract(change + run.source, run.length, target + run.target);
        change += n;
      }
    }
  }

  std::vector<double>
  SparseCholesky::complement() const
  {
    const std::size_t n_kept = supernodes.columns.size() - supernodes.n_eliminated;
    std::vector<double> entries;
    entries.reserve(n_kept * (n_kept + 1) / 2);
    for (const Panel &panel : supernodes.panels)
      for (int j = 0; panel.first_column >= supernodes.n_eliminated && j < panel.n_columns; ++j)
      {
        const double *diagonal = &block_of(panel)(j, j);
        entries.insert(entries.end(), diagonal, diagonal + panel.n_rows - j);
      }
    return entries;
  }

  MatrixXd
  SparseCholesky::solve(MatrixXd columns) const
  {
    AssertDimension(columns.rows(), supernodes.n_eliminated);
    condense(columns);
    expand(columns);
    return columns;
  }

  void
  SparseCholesky::condense(MatrixXd &columns) const
  {
    AssertDimension(columns.rows(), supernodes.columns.size());
    for (auto column : columns.colwise())
      column(supernodes.columns) = VectorXd(column);
    std::vector<double> storage;
    for (const Panel &panel : supernodes.panels)
    {
      if (panel.first_column >= supernodes.n_eliminated)
        break;
      const Eigen::Map<MatrixXd> block = block_of(panel);
      const int n = panel.n_columns;
      const std::span<const int> below = supernodes.rows_of(panel).subspan(n);
      auto own = columns.middleRows(panel.first_column, n);
      storage.resize(below.size() * columns.cols());
      auto change = MatrixXd::Map(storage.data(), length_of(below), columns.cols());
      if (columns.cols() == 1)
        block.topRows(n).triangularView<Eigen::Lower>().solveInPlace(own.col(0));
      else
        block.topRows(n).triangularView<Eigen::Lower>().solveInPlace(own);
      change.noalias() = block.bottomRows(change.rows()) * own;
      for (Index j = 0; j < change.cols(); ++j)
        for (Index i = 0; i < change.rows(); ++i)
          columns(below[i], j) -= change(i, j);
    }
  }

  void
  SparseCholesky::expand(MatrixXd &columns) const
  {
    std::vector<double> storage;
    for (auto panel = supernodes.panels.rbegin(); panel != supernodes.panels.rend(); ++panel)
    {
      if (panel->first_column >= supernodes.n_eliminated)
        continue;
      const Eigen::Map<MatrixXd> block = block_of(*panel);
      const int n = panel->n_columns;
      const std::span<const int> below = supernodes.rows_of(*panel).subspan(n);
      auto own = columns.middleRows(panel->first_column, n);
      storage.resize(below.size() * columns.cols());
      auto known = MatrixXd::Map(storage.data(), length_of(below), columns.cols());
      for (Index j = 0; j < known.cols(); ++j)
        for (Index i = 0; i < known.rows(); ++i)
          known(i, j) = columns(below[i], j);
      own.noalias() -= block.bottomRows(known.rows()).transpose() * known;
      if (columns.cols() == 1)
        block.topRows(n).transpose().triangularView<Eigen::Upper>().solveInPlace(own.col(0));
      else
        block.topRows(n).transpose().triangularView<Eigen::Upper>().solveInPlace(own);
    }
    for (auto column : columns.colwise())
      column = VectorXd(column(supernodes.columns));
  }
} // namespace Tenon::internal
