#include <tenon/base/exceptions.h>

#include "algebra/dense_elimination.h"

#include <deal.II/base/exceptions.h>

namespace Tenon::internal
{
  namespace
  {
    /// Return the numbers from 0 to @p size - 1 that are not in @p sorted.
    std::vector<Index>
    complement(const std::vector<Index> &sorted, const Index size)
    {
      std::vector<Index> others;
      for (Index i = 0; i < size; ++i)
        if (!std::ranges::binary_search(sorted, i))
          others.push_back(i);
      return others;
    }
  } // namespace

  DenseElimination::Scaled::Scaled(const RowGroup &group)
    : matrix(MatrixXd::Zero(length_of(group.rows), length_of(group.columns)))
    , column_scales(as_vector(group.signed_scales).cwiseAbs())
  {
    for (int i = 0; i < matrix.rows(); ++i)
      for (const auto &[j, value] : group.matrix[i])
        matrix(i, j) = value * column_scales[j];
    for (Index j = 0; j < matrix.cols(); ++j)
      if (group.signed_scales[j] > 0)
        candidates.push_back(j);
    row_norms = matrix.rowwise().norm().unaryExpr([](double norm) { return norm == 0 ? 1 : norm; });
    matrix.array().colwise() /= row_norms.array();
  }

  DenseElimination::DenseElimination(const RowGroup &group)
    : group(group)
  {
    const Scaled scaled(group);
    const MatrixXd &H = scaled.matrix;
    pivot_rows = independent_columns(H(Eigen::all, scaled.candidates).transpose(), rank_tolerance);
    std::ranges::sort(pivot_rows);
    choose_pivots(scaled);
    if (pivot_rows.size() == group.rows.size())
      return;

    // Row i of this matrix holds the coefficients that combine the independent rows to row i.
    const MatrixXd combinations =
      H(Eigen::all, pivot_columns) * inverse_of(H(pivot_rows, pivot_columns));
    for (const Index i : complement(pivot_rows, H.rows()))
    {
      redundant_rows.push_back(group.rows[i]);
      sources.emplace_back();
      for (Index k = 0; k < combinations.cols(); ++k)
        if (std::abs(combinations(i, k)) > least_coefficient)
          sources.back().push_back(group.rows[pivot_rows[k]]);
    }
  }

  void
  DenseElimination::append_sources(const std::span<const int> positions,
                                   std::vector<unsigned int> &rows)
  {
    for (const int position : positions)
      rows.insert(rows.end(), sources[position].begin(), sources[position].end());
  }

  bool
  DenseElimination::eliminate(const bool /*needs_basis*/)
  {
    if (const Scaled scaled(group); !compute_blocks(scaled))
    {
      choose_pivots(scaled);
      compute_blocks(scaled);
    }
    return true;
  }

  void
  DenseElimination::choose_pivots(const Scaled &scaled)
  {
    std::vector<Index> best =
      independent_columns(scaled.matrix(pivot_rows, scaled.candidates), pivot_tolerance);
    if (best.size() < pivot_rows.size())
      throw StepFailure("the constraints have become singular");
    for (Index &position : best)
      position = scaled.candidates[position];
    std::ranges::sort(best);
    pivot_columns = std::move(best);
    kept_columns = complement(pivot_columns, scaled.matrix.cols());
  }

  bool
  DenseElimination::compute_blocks(const Scaled &scaled)
  {
    AssertDimension(pivot_columns.size(), pivot_rows.size());

    // The scaled matrix is H = N^-1 G S, with the row norms N and the column scales S. Hence
    //
    //   G_u^-1 = S_u H_u^-1 N^-1,   G_u^-1 G_v = S_u (H_u^-1 H_v) S_v^-1.
    const MatrixXd scaled_inverse = inverse_of(scaled.matrix(pivot_rows, pivot_columns));
    const MatrixXd solved = scaled_inverse * scaled.matrix(pivot_rows, Eigen::all);
    const VectorXd pivot_scales = scaled.column_scales(pivot_columns);
    inverse = pivot_scales.asDiagonal() * scaled_inverse *
              scaled.row_norms(pivot_rows).cwiseInverse().asDiagonal();
    dependence = pivot_scales.asDiagonal() * -solved(Eigen::all, kept_columns) *
                 scaled.column_scales(kept_columns).cwiseInverse().asDiagonal();

    // The best pivots keep the entries of H_u^-1 H_v near 1. Both tests also fail for the
    // infinities and NaNs that a singular G_u gives.
    constexpr double largest_growth = 5;
    return (solved(Eigen::all, scaled.candidates).array().abs() < largest_growth).all() &&
           (scaled_inverse.array().abs() < 1 / rank_tolerance).all();
  }

  void
  DenseElimination::append_to(std::vector<int> &eliminated, std::vector<Triplet> &entries) const
  {
    // Zeros are kept, so that the pattern lasts. But a joint that slides has places all along its
    // member and uses few of them, which would fill the reduced matrix.
    constexpr Index many_columns = 200;
    const Eigen::ArrayX<bool> is_kept =
      (dependence.array() != 0).colwise().any().transpose() ||
      Eigen::ArrayX<bool>::Constant(dependence.cols(), dependence.cols() < many_columns);
    for (Index i = 0; i < dependence.rows(); ++i)
    {
      eliminated.push_back(group.columns[pivot_columns[i]]);
      for (Index j = 0; j < dependence.cols(); ++j)
        if (is_kept[j])
          entries.push_back({eliminated.back(), group.columns[kept_columns[j]], dependence(i, j)});
    }
  }

  void
  DenseElimination::solve(const double *c, double *x) const
  {
    for (Index i = 0; i < inverse.rows(); ++i)
    {
      double sum = 0;
      for (Index j = 0; j < inverse.cols(); ++j)
        sum += inverse(i, j) * c[group.first_place + pivot_rows[j]];
      x[group.columns[pivot_columns[i]]] = sum;
    }
  }

  void
  DenseElimination::solve_transposed(const double *r, double *f) const
  {
    for (Index j = 0; j < inverse.cols(); ++j)
    {
      double sum = 0;
      for (Index i = 0; i < inverse.rows(); ++i)
        sum += inverse(i, j) * r[group.columns[pivot_columns[i]]];
      f[group.first_place + pivot_rows[j]] = sum;
    }
  }
} // namespace Tenon::internal
