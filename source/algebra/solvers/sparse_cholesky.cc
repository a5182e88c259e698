#include "algebra/solvers/panel_kernel.h"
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

    /// The rows of a larger one are shared in stretches of this length, which are whole strips of
    /// every PanelKernel.
    constexpr int rows_per_stretch = 192;

    /// Return an array of this thread with room for a number for each of @p n rows.
    std::vector<int> &
    array_for_rows(const std::size_t n)
    {
      thread_local std::vector<int> array;
      array.resize(std::max(array.size(), n));
      return array;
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
    places = std::vector<std::uint32_t>();
    supernodes = Supernodes(size, n_kept, pattern);
    if (supernodes.n_values > std::numeric_limits<std::uint32_t>::max())
      return false;
    places.reserve(supernodes.n_entries);
    supernodes.find_places(pattern, [&](const std::size_t place) { places.push_back(place); });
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
    const bool is_kept = panel.first_column >= supernodes.n_eliminated;
    const auto divide = [&](const Index first, const Index n_rows)
    { PanelKernel::available()[0].divide(block.topRows(n), block.middleRows(first, n_rows)); };
    if (block.size() < smallest_shared_panel)
    {
      update(panel, 0, panel.n_rows);
      if (is_kept || !factorize_diagonal_block(block))
        return is_kept;
      divide(n, panel.n_rows - n);
      return true;
    }

    // One thread factorizes the diagonal block while the others update the rows below it.
    const int n_stretches = (panel.n_rows - n + rows_per_stretch - 1) / rows_per_stretch;
    bool is_definite = true;
    for_each_index(n_stretches + 1, 1,
                   [&](const std::size_t k)
                   {
                     const int first = k == 0 ? 0 : n + static_cast<int>(k - 1) * rows_per_stretch;
                     update(panel, first,
                            k == 0 ? n : std::min(rows_per_stretch, panel.n_rows - first));
                     if (k == 0 && !is_kept)
                       is_definite = factorize_diagonal_block(block);
                   });
    if (is_definite && !is_kept)
      for_ranges(panel.n_rows - n, rows_per_stretch,
                 [&](const Index begin, const Index end) { divide(n + begin, end - begin); });
    return is_definite;
  }

  void
  SparseCholesky::update(const Panel &panel, const int first_row, const int n_rows)
  {
    thread_local std::vector<int> targets;
    std::array<int, PanelKernel::widest_panel> columns;
    std::vector<int> &place_of_row = array_for_rows(supernodes.columns.size());
    const std::span<const int> own = supernodes.rows_of(panel).subspan(first_row, n_rows);
    targets.resize(n_rows);
    for (int i = 0; i < n_rows; ++i)
      place_of_row[own[i]] = first_row + i;

    for (const auto &[source, first_shared, n_shared] : panel.updates)
    {
      const std::span<const int> rows = supernodes.rows_of(supernodes.panels[source]);
      const Index first = std::ranges::lower_bound(rows, own.front()) - rows.begin();
      Index n = 0;
      for (; first + n < length_of(rows) && rows[first + n] <= own.back(); ++n)
        targets[n] = place_of_row[rows[first + n]];
      if (n == 0)
        continue;
      for (int j = 0; j < n_shared; ++j)
        columns[j] = rows[first_shared + j] - panel.first_column;
      const Eigen::Map<MatrixXd> factor = block_of(supernodes.panels[source]);
      PanelKernel::available()[0].subtract_product(
        factor.middleRows(first, n), factor.middleRows(first_shared, n_shared),
        std::span(targets).first(n), std::span(columns).first(n_shared), block_of(panel));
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
    for (const std::vector<Branch> &stage : supernodes.stages)
    {
      std::vector<MatrixXd> outflows(stage.size());
      for_each_index(stage.size(), branches_per_task(),
                     [&](const std::size_t b) { outflows[b] = condense(stage[b], columns); });
      for (std::size_t b = 0; b < stage.size(); ++b)
        columns(supernodes.rows_below(supernodes.panels[stage[b].back()]), Eigen::all) -=
          outflows[b];
    }
  }

  std::size_t
  SparseCholesky::branches_per_task() const
  {
    return supernodes.n_values < 2 * Supernodes::lightest_branch ? supernodes.panels.size() : 1;
  }

  MatrixXd
  SparseCholesky::condense(const Branch &branch, MatrixXd &columns) const
  {
    const Panel &root = supernodes.panels[branch.back()];
    const std::span<const int> outside = supernodes.rows_below(root);
    std::vector<int> &place_of_row = array_for_rows(supernodes.columns.size());
    for (int i = 0; i < length_of(outside); ++i)
      place_of_row[outside[i]] = i;

    MatrixXd outflow = MatrixXd::Zero(length_of(outside), columns.cols());
    std::vector<double> storage;
    for (const int number : branch)
    {
      const Panel &panel = supernodes.panels[number];
      const Eigen::Map<MatrixXd> block = block_of(panel);
      const int n = panel.n_columns;
      const std::span<const int> below = supernodes.rows_below(panel);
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
          if (below[i] < root.first_column + root.n_columns)
            columns(below[i], j) -= change(i, j);
          else
            outflow(place_of_row[below[i]], j) += change(i, j);
    }
    return outflow;
  }

  void
  SparseCholesky::expand(MatrixXd &columns) const
  {
    for (std::size_t n_left = supernodes.stages.size(); n_left > 0; --n_left)
    {
      const std::vector<Branch> &stage = supernodes.stages[n_left - 1];
      for_each_index(stage.size(), branches_per_task(),
                     [&](const std::size_t b) { expand(stage[b], columns); });
    }
    for (auto column : columns.colwise())
      column = VectorXd(column(supernodes.columns));
  }

  void
  SparseCholesky::expand(const Branch &branch, MatrixXd &columns) const
  {
    std::vector<double> storage;
    for (std::size_t n_left = branch.size(); n_left > 0; --n_left)
    {
      const Panel &panel = supernodes.panels[branch[n_left - 1]];
      const Eigen::Map<MatrixXd> block = block_of(panel);
      const int n = panel.n_columns;
      const std::span<const int> below = supernodes.rows_below(panel);
      auto own = columns.middleRows(panel.first_column, n);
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
  }
} // namespace Tenon::internal
