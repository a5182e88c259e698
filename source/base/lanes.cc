#include "base/lanes.h"

namespace Tenon::internal
{
  LaneScratch &
  LaneScratch::fresh()
  {
    thread_local LaneScratch scratch;
    scratch.n_taken = 0;
    return scratch;
  }

  double *
  LaneScratch::take_bytes(const std::size_t n_bytes)
  {
    const std::size_t n = (n_bytes + sizeof(double) - 1) / sizeof(double);
    if (n_taken == pieces.size())
      pieces.emplace_back();
    dealii::AlignedVector<double> &piece = pieces[n_taken++];
    if (piece.size() < n)
      piece.resize_fast(n);
    return piece.data();
  }
} // namespace Tenon::internal
