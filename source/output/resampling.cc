#include "output/resampling.h"
#include "output/sampled_peak.h"

namespace Tenon::internal
{
  Resampling::Resampling(const std::span<const double> from,
                         const std::span<const double> to,
                         const std::size_t n_nodes)
  {
    const auto jumps_after = [](const std::span<const double> places, const std::size_t i)
    { return i + 1 == places.size() || places[i + 1] - places[i] <= width_of_jump; };

    stencils.reserve(to.size());
    std::size_t begin = 0;
    std::size_t end = 0;
    for (std::size_t j = 0; j < to.size(); ++j)
    {
      // A place at a jump belongs to the smooth piece on its own side.
      const double inside = to[j] + (jumps_after(to, j) ? -4 : 4) * width_of_jump;
      while (end == 0 || (end < from.size() && from[end - 1] < inside))
        for (begin = end++; !jumps_after(from, end - 1);)
          ++end;

      const std::span<const double> piece = from.subspan(begin, end - begin);
      const std::size_t n = std::min(n_nodes, piece.size());
      const std::size_t next = std::ranges::lower_bound(piece, to[j]) - piece.begin();
      Stencil stencil = {begin + std::min(next - std::min(next, n / 2), piece.size() - n), n};
      const std::span<const double> nodes = from.subspan(stencil.first, n);
      for (std::size_t k = 0; k < n; ++k)
      {
        stencil.weights[k] = 1;
        for (std::size_t other = 0; other < n; ++other)
          if (other != k)
            stencil.weights[k] *= (to[j] - nodes[other]) / (nodes[k] - nodes[other]);
      }
      stencils.push_back(stencil);
    }
  }
} // namespace Tenon::internal
