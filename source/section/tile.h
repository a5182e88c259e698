#pragma once

#include <array>

/// Compile a function also for processors with wide fused multiply-adds. The loader chooses.
#if defined(__x86_64__)
#define TENON_TILE_KERNEL __attribute__((target_clones("fma", "default")))
#else
#define TENON_TILE_KERNEL
#endif

namespace Tenon::internal
{
  /// Four numbers in one vector register.
  using Four = double __attribute__((vector_size(32)));

  /// The same for containers, which would otherwise align it for the narrowest registers.
  struct alignas(32) StoredFour
  {
    Four lanes = {};
  };

  /// A 4 x 4 matrix by columns.
  struct alignas(32) Tile
  {
    std::array<Four, 4> columns = {};
  };

  /// Add A B^T to @p sum.
  [[gnu::always_inline]] inline void
  add_tile_product(const Tile &a, const Tile &b, Tile &sum)
  {
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c)
      sum.columns[c] += (a.columns[0] * b.columns[0][c] + a.columns[1] * b.columns[1][c]) +
                        (a.columns[2] * b.columns[2][c] + a.columns[3] * b.columns[3][c]);
  }
} // namespace Tenon::internal
