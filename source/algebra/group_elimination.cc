#include <tenon/base/exceptions.h>

#include "algebra/group_elimination.h"

namespace Tenon::internal
{
  namespace
  {
    constexpr double rank_tolerance = 1e-9;

    /// The best pivots keep the entries of G_u^-1 G_v near 1.
    constexpr double largest_growth = 5;

    std::vector<Index>
    complement(const std::vector<Index> &sorted, const Index size)
    {
      std::vector<Index> others;
      for (Index i = 0; i < size; ++i)
        if (!std::ranges::binary_search(sorted, i))
          others.push_back(i);
      return others;
    }

    std::vector<int>
    select(const std::vector<int> &indices, const std::vector<Index> &positions)
    {
      std::vector<int> selected;
      selected.reserve(positions.size());
      for (const Index position : positions)
        selected.push_back(indices[position]);
      return selected;
    }
  } // namespace

  GroupElimination::GroupElimination(const std::vector<ConstraintRow> &group)
  {
    for (const ConstraintRow &row : group)
    {
      all_rows.push_back(row.index);
      columns.insert(columns.end(), row.columns.begin(), row.columns.end());
    }
    std::ranges::sort(columns);
    columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
    load(group);

    pivot_rows = independent_columns(scaled(Eigen::all, candidates).transpose(), rank_tolerance);
    std::ranges::sort(pivot_rows);
    independent_rows = select(all_rows, pivot_rows);
    choose_pivots();
    eliminate();
  }

  void
  GroupElimination::update(const std::vector<ConstraintRow> &group)
  {
    load(group);
    if (eliminate())
      return;
    choose_pivots();
    eliminate();
  }

  void
  GroupElimination::load(const std::vector<ConstraintRow> &group)
  {
    scaled.setZero(length_of(group), length_of(columns));
    column_scales.resize(length_of(columns));
    for (Index i = 0; i < scaled.rows(); ++i)
      for (std::size_t k = 0; k < group[i].columns.size(); ++k)
      {
        const Index j = std::ranges::lower_bound(columns, group[i].columns[k]) - columns.begin();
        column_scales[j] = group[i].signed_scales[k];
        scaled(i, j) = group[i].values[k] * std::abs(column_scales[j]);
      }

    candidates.clear();
    for (Index j = 0; j < scaled.cols(); ++j)
      if (column_scales[j] > 0)
        candidates.push_back(j);
    column_scales = column_scales.cwiseAbs();

    row_norms = scaled.rowwise().norm().unaryExpr([](double norm) { return norm == 0 ? 1 : norm; });
    scaled.array().colwise() /= row_norms.array();
  }

  void
  GroupElimination::choose_pivots()
  {
    // Rows that passed the rank test must not fail here by round-off.
    std::vector<Index> best =
      independent_columns(scaled(pivot_rows, candidates), 1e-3 * rank_tolerance);
    if (best.size() < pivot_rows.size())
      throw StepFailure("the constraints have become singular");
    for (Index &position : best)
      position = candidates[position];
    std::ranges::sort(best);
    pivot_columns = std::move(best);
  }

  bool
  GroupElimination::eliminate()
  {
    const std::vector<Index> others = complement(pivot_columns, scaled.cols());
    eliminated = select(columns, pivot_columns);
    kept = select(columns, others);

    const MatrixXd scaled_inverse = inverse_of(scaled(pivot_rows, pivot_columns));
    const MatrixXd solved = scaled_inverse * scaled(pivot_rows, Eigen::all);
    const VectorXd pivot_scales = column_scales(pivot_columns);
    inverse = pivot_scales.asDiagonal() * scaled_inverse *
              row_norms(pivot_rows).cwiseInverse().asDiagonal();
    dependence = pivot_scales.asDiagonal() * -solved(Eigen::all, others) *
                 column_scales(others).cwiseInverse().asDiagonal();

    return (solved(Eigen::all, candidates).array().abs() < largest_growth).all() &&
           (scaled_inverse.array().abs() < 1 / rank_tolerance).all();
  }

  bool
  GroupElimination::has_full_rank() const
  {
    return independent_rows.size() == all_rows.size();
  }

  std::vector<RedundantRow>
  GroupElimination::redundant_rows() const
  {
    std::vector<RedundantRow> result;
    if (has_full_rank())
      return result;

    const MatrixXd combinations =
      scaled(Eigen::all, pivot_columns) * inverse_of(scaled(pivot_rows, pivot_columns));
    for (const Index i : complement(pivot_rows, scaled.rows()))
    {
      RedundantRow &row = result.emplace_back();
      row.row = all_rows[i];
      for (Index k = 0; k < combinations.cols(); ++k)
        if (std::abs(combinations(i, k)) > std::sqrt(rank_tolerance))
          row.depends_on.push_back(independent_rows[k]);
    }
    return result;
  }
} // namespace Tenon::internal
