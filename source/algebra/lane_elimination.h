#pragma once

#include "base/lanes.h"

namespace Tenon::internal
{
  /**
   * The lower triangle of a symmetric matrix [A B; B^T C] of 3 x 3 blocks for each lane, and the
   * elimination of A by an L D L^T factorization without pivoting. It does for several small
   * matrices at once what eliminate_leading() does for one.
   */
  template <typename V>
  class LaneElimination
  {
  public:
    /// Both sizes count blocks. The entries are not initialized.
    LaneElimination(const std::size_t n_leading, const std::size_t n_blocks, LaneScratch &scratch)
      : n_leading(n_leading)
      , n_blocks(n_blocks)
      , entries(scratch.take<Triple<V>>(3 * n_blocks * (n_blocks + 1) / 2))
      , factors(scratch.take<Triple<V>>(3 * n_leading))
      , inverse_pivots(scratch.take<V>(3 * n_leading))
    {
    }

    /// Three rows, column by column up to the end of their diagonal block.
    Triple<V> *
    row(const std::size_t block) const
    {
      return entries + 3 * block * (block + 1) / 2;
    }

    /// Replace C by C - B^T A^-1 B, and B^T by B^T A^-1.
    void
    eliminate()
    {
      for (std::size_t j = 0; j < n_blocks; ++j)
      {
        subtract_earlier_columns(j);
        if (j < n_leading)
          eliminate_within_block(j);
      }
      for (std::size_t i = n_leading; i < n_blocks; ++i)
        substitute_backwards(row(i));
    }

    /// The inverses of the 3 n_leading entries of D.
    const V *
    pivots() const
    {
      return inverse_pivots;
    }

    /// After eliminate(), copy the factors of A to @p kept, which needs room for 9 n (n + 1) / 2 +
    /// 3 n numbers.
    void
    keep_factors(V *kept) const
    {
      std::copy_n(inverse_pivots, 3 * n_leading, kept);
      std::copy(entries, row(n_leading), reinterpret_cast<Triple<V> *>(kept + 3 * n_leading));
    }

    /// Replace the @p n triples of a vector by their product with A^-1, from such factors.
    static void
    solve(const V *kept, const std::size_t n, Triple<V> *x)
    {
      const auto *triangle = reinterpret_cast<const Triple<V> *>(kept + 3 * n);
      for (std::size_t j = 0; j < n; ++j)
      {
        const Triple<V> *own = triangle + 3 * j * (j + 1) / 2;
        Triple<V> sum = x[j];
        for (std::size_t k = 0; k < 3 * j; ++k)
          sum.add(-x[k / 3][k % 3], own[k]);
        x[j][0] = kept[3 * j] * sum[0];
        x[j][1] = kept[3 * j + 1] * (sum[1] - own[3 * j][1] * x[j][0]);
        x[j][2] =
          kept[3 * j + 2] * (sum[2] - own[3 * j][2] * x[j][0] - own[3 * j + 1][2] * x[j][1]);
      }
      for (std::size_t j = n; j-- > 0;)
      {
        const Triple<V> *own = triangle + 3 * j * (j + 1) / 2;
        x[j][1] -= kept[3 * j + 1] * own[3 * j + 1][2] * x[j][2];
        x[j][0] -= kept[3 * j] * (own[3 * j][1] * x[j][1] + own[3 * j][2] * x[j][2]);
        for (std::size_t k = 0; k < 3 * j; ++k)
          x[k / 3][k % 3] -= kept[k] * dot(own[k], x[j]);
      }
    }

  private
    : /// The columns are not divided by their pivots d_k, so a_ij loses the sum of a_ik a_jk / d_k.
    void
    subtract_earlier_columns(const std::size_t j)
    {
      const std::size_t n = 3 * std::min(j, n_leading);
      for (std::size_t k = 0; k < n; ++k)
        factors[k] = -inverse_pivots[k] * row(j)[k];
      for (std::size_t i = j; i < n_blocks; ++i)
      {
        Triple<V> *target = row(i);
        Block<V> sum = Block<V>::load(target + 3 * j);
        for (std::size_t k = 0; k < n; ++k)
          sum.add_outer(target[k], factors[k]);
        sum.store(target + 3 * j);
      }
    }

    void
    eliminate_within_block(const std::size_t j)
    {
      Triple<V> *diagonal = row(j) + 3 * j;
      V *inverses = inverse_pivots + 3 * j;
      inverses[0] = 1 / diagonal[0][0];
      const V l10 = -diagonal[0][1] * inverses[0];
      const V l20 = -diagonal[0][2] * inverses[0];
      diagonal[1].add(l10, diagonal[0]);
      inverses[1] = 1 / diagonal[1][1];
      const V l21 = -diagonal[1][2] * inverses[1];
      inverses[2] = 1 / (diagonal[2][2] + l20 * diagonal[0][2] + l21 * diagonal[1][2]);
      for (std::size_t i = j + 1; i < n_blocks; ++i)
      {
        Triple<V> *target = row(i) + 3 * j;
        target[1].add(l10, target[0]);
        target[2] = target[2] + l20 * target[0] + l21 * target[1];
      }
    }

    /// Solve x_j = (b_j - sum over i > j of a_ij x_i) / d_j in place, for three right-hand sides.
    void
    substitute_backwards(Triple<V> *x) const
    {
      for (std::size_t j = n_leading; j-- > 0;)
      {
        Block<V> sum{};
        for (std::size_t i = j + 1; i < n_leading; ++i)
        {
          const Triple<V> *a = row(i) + 3 * j;
          sum.add_outer(x[3 * i], {a[0][0], a[1][0], a[2][0]});
          sum.add_outer(x[3 * i + 1], {a[0][1], a[1][1], a[2][1]});
          sum.add_outer(x[3 * i + 2], {a[0][2], a[1][2], a[2][2]});
        }
        const Triple<V> *diagonal = row(j) + 3 * j;
        const V *inverses = inverse_pivots + 3 * j;
        Triple<V> *own = x + 3 * j;
        own[2] = inverses[2] * (own[2] - sum.columns[2]);
        own[1] = inverses[1] * (own[1] - sum.columns[1] - diagonal[1][2] * own[2]);
        own[0] = inverses[0] *
                 (own[0] - sum.columns[0] - diagonal[0][1] * own[1] - diagonal[0][2] * own[2]);
      }
    }

    std::size_t n_leading;
    std::size_t n_blocks;
    Triple<V> *entries;
    Triple<V> *factors;
    V *inverse_pivots;
  };
} // namespace Tenon::internal
