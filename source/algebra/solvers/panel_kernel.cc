#include "algebra/solvers/panel_kernel.h"
#include "base/lanes.h"

#include <algorithm>
#include <cstring>

namespace Tenon::internal
{
  namespace
  {
    using Factor = PanelKernel::Factor;
    using Target = PanelKernel::Target;

    /// Some rows of a matrix, copied into columns of @p height vectors. The last is filled up with
    /// zeros.
    template <typename V, int height>
    class Strip
    {
    public:
      using Column = std::array<V, height>;
      static constexpr int lanes = n_lanes<V>;

      /// Further columns stay unset, since zeroing them would take longer than a small product.
      Strip(const double *first, const Index stride, const int n_rows, const Index n_columns)
        : n_rows(n_rows)
      {
        for (Index k = 0; k < n_columns; ++k, first += stride)
        {
#pragma GCC unroll 4
          for (Index h = 0; h < height; ++h)
          {
            __builtin_prefetch(first + (height + h) * lanes);
            if (h + 1 < height || n_rows == height * lanes)
              std::memcpy(&columns[k][h], first + h * lanes, sizeof(V));
            else
            {
              columns[k][h] = V{};
              for (Index i = h * lanes; i < n_rows; ++i)
                columns[k][h][i - h * lanes] = first[i];
            }
          }
        }
      }

      void
      subtract_product(const Factor &right,
                       const int *rows,
                       const std::span<const int> targets,
                       Target &target) const
      {
        const Index n = std::ranges::upper_bound(targets, rows[n_rows - 1]) - targets.begin();
        for_tiles(n,
                  [&]<int width>(const Index j)
                  {
                    const auto tile = product<width>(right, j, right.cols());
                    subtract(tile, rows, &targets[j], target);
                  });
      }

      void
      divide(const Factor &triangle)
      {
        for_tiles(triangle.cols(),
                  [&]<int width>(const Index first)
                  {
                    const auto tile = product<width>(triangle, first, first);
                    for (Index j = first; j < first + width; ++j)
                    {
                      const double inverse = 1 / triangle(j, j);
#pragma GCC unroll 4
                      for (Index h = 0; h < height; ++h)
                      {
                        V rest = columns[j][h] - tile[j - first][h];
                        for (Index k = first; k < j; ++k)
                          rest -= triangle(j, k) * columns[k][h];
                        columns[j][h] = inverse * rest;
                      }
                    }
                  });
      }

      void
      store(double *first, const Index stride, const Index n_columns) const
      {
        for (Index k = 0; k < n_columns; ++k, first += stride)
          std::memcpy(first, &columns[k],
                      n_rows == height * lanes ? sizeof(Column) : n_rows * sizeof(double));
      }

    private:
      /// Cover @p n columns with tiles, which are as wide as a joint where they can be.
      static void
      for_tiles(const Index n, const auto &work)
      {
        Index j = 0;
        for (; j + 6 <= n; j += 6)
          work.template operator()<6>(j);
        for (; j + 3 <= n; j += 3)
          work.template operator()<3>(j);
        for (; j < n; ++j)
          work.template operator()<1>(j);
      }

      /// Multiply the first @p depth columns by the transpose of some rows of @p right.
      template <int width>
      std::array<Column, width>
      product(const Factor &right, const Index first_row, const Index depth) const
      {
        std::array<Column, width> sums;
#pragma GCC unroll 24
        for (Index i = 0; i < Index(width) * height; ++i)
          sums[i / height][i % height] = V{};
        const double *factors = right.data() + first_row;
        for (Index k = 0; k < depth; ++k, factors += right.outerStride())
        {
#pragma GCC unroll 24
          for (Index i = 0; i < Index(width) * height; ++i)
            sums[i / height][i % height] += factors[i / height] * columns[k][i % height];
        }
        return sums;
      }

      template <std::size_t width>
      void
      subtract(const std::array<Column, width> &tile,
               const int *rows,
               const int *targets,
               Target &target) const
      {
        std::array<double *, width> starts;
#pragma GCC unroll 6
        for (std::size_t j = 0; j < width; ++j)
          starts[j] = target.col(targets[j]).data();
#pragma GCC unroll 4
        for (int h = 0; h < height; ++h, rows += lanes)
          if (const int n = std::min(lanes, n_rows - h * lanes);
              n == lanes && rows[lanes - 1] == rows[0] + lanes - 1)
          {
#pragma GCC unroll 6
            for (std::size_t j = 0; j < width; ++j)
            {
              V entries;
              std::memcpy(&entries, starts[j] + rows[0], sizeof(V));
              entries -= tile[j][h];
              std::memcpy(starts[j] + rows[0], &entries, sizeof(V));
            }
          }
          else
          {
            std::array<V, width> changes;
#pragma GCC unroll 6
            for (std::size_t j = 0; j < width; ++j)
              changes[j] = tile[j][h];
            for (int i = 0; i < n; ++i)
            {
#pragma GCC unroll 6
              for (std::size_t j = 0; j < width; ++j)
                starts[j][rows[i]] -= changes[j][i];
            }
          }
      }

      int n_rows;
      std::array<Column, PanelKernel::widest_panel> columns;
    };

    /// Call @p work with each strip of the rows from @p first on, and with the row where it starts.
    template <typename V, int height>
    void
    for_strips(const auto &matrix, const auto &work, Index first = 0)
    {
      constexpr Index most = height * n_lanes<V>;
      for (; matrix.rows() - first > most - Index(n_lanes<V>); first += most)
      {
        Strip<V, height> strip(matrix.data() + first, matrix.outerStride(),
                               std::min(most, matrix.rows() - first), matrix.cols());
        work(strip, first);
      }
      if constexpr (height > 1)
        for_strips<V, height - 1>(matrix, work, first);
    }

    template <typename V, int height>
    void
    subtract_product(const Factor &left,
                     const Factor &right,
                     const std::span<const int> rows,
                     const std::span<const int> columns,
                     Target &target)
    {
      for_strips<V, height>(left, [&](const auto &strip, const Index first)
                            { strip.subtract_product(right, &rows[first], columns, target); });
    }

    template <typename V, int height>
    void
    divide(const Factor &triangle, Target &rows)
    {
      for_strips<V, height>(rows,
                            [&](auto &strip, const Index first)
                            {
                              strip.divide(triangle);
                              strip.store(rows.data() + first, rows.outerStride(), rows.cols());
                            });
    }
  } // namespace

// Everything is inlined into these functions, and so is compiled for their instruction set. A tile
// of the given height fills three quarters of the registers.
#define TENON_PANEL_KERNEL(V, height, ...)                                                         \
  PanelKernel                                                                                      \
  {                                                                                                \
    [](const Factor &left, const Factor &right, const std::span<const int> rows,                   \
       const std::span<const int> columns, Target target) __attribute__((__VA_ARGS__))             \
    {                                                                                              \
      subtract_product<V, height>(left, right, rows, columns, target);                             \
    }                                                                                              \
    , [](const Factor &triangle, Target rows) __attribute__((__VA_ARGS__))                         \
    {                                                                                              \
      divide<V, height>(triangle, rows);                                                           \
    }                                                                                              \
  }

  namespace
  {
    std::vector<PanelKernel>
    supported_kernels()
    {
      std::vector<PanelKernel> found;
#if defined(__x86_64__) && !defined(__clang__)
      if (__builtin_cpu_supports("avx512f"))
        found.push_back(TENON_PANEL_KERNEL(Lanes8, 4, flatten, target("avx512f,fma")));
      if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        found.push_back(TENON_PANEL_KERNEL(Lanes4, 2, flatten, target("avx2,fma")));
#endif
      found.push_back(TENON_PANEL_KERNEL(Lanes2, 2, flatten));
      return found;
    }
  } // namespace

  const std::vector<PanelKernel> &
  PanelKernel::available()
  {
    static const std::vector<PanelKernel> kernels = supported_kernels();
    return kernels;
  }
} // namespace Tenon::internal
