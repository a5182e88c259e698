#include "body/axial_mesh.h"

namespace Tenon::internal
{
  Spans
  spans_between_stations(const MemberGeometry &geometry)
  {
    const double length = geometry.axis.length();
    std::vector<double> cuts = geometry.stations;
    cuts.insert(cuts.end(), {0, length});
    std::ranges::sort(cuts);
    cuts.erase(std::unique(cuts.begin(), cuts.end(),
                           [=](double a, double b) { return b - a < 1e-9 * length; }),
               cuts.end());
    cuts.back() = length;

    Spans spans(cuts.size() - 1);
    for (std::size_t i = 0; i < spans.size(); ++i)
    {
      const double n =
        std::ceil(geometry.n_elements * (cuts[i + 1] - cuts[i]) / length * (1 - 1e-9));
      for (unsigned int k = 0; k <= n; ++k)
        spans[i].push_back(std::lerp(cuts[i], cuts[i + 1], k / n));
    }
    return spans;
  }

  Spans
  limit_span_size(const Spans &spans, const std::size_t most_elements)
  {
    Spans result;
    for (const std::vector<double> &span : spans)
    {
      // An odd number of pieces can always be laid out the same from either end.
      const std::size_t n_elements = span.size() - 1;
      std::size_t n_pieces = (n_elements + most_elements - 1) / most_elements;
      if (n_pieces % 2 == 0 && n_elements % 2 == 1)
        ++n_pieces;
      const auto cut = [&](const std::size_t i)
      {
        return &span[2 * i <= n_pieces ? i * n_elements / n_pieces :
                                         n_elements - (n_pieces - i) * n_elements / n_pieces];
      };
      for (std::size_t i = 0; i < n_pieces; ++i)
        result.emplace_back(cut(i), cut(i + 1) + 1);
    }
    return result;
  }

  SplineBasis
  basis_on(const Spans &spans, const unsigned int degree)
  {
    std::vector<double> knots(degree + 1, spans.front().front());
    for (const std::vector<double> &span : spans)
    {
      knots.insert(knots.end(), span.begin() + 1, span.end() - 1);
      knots.insert(knots.end(), degree, span.back());
    }
    knots.push_back(knots.back());
    return {degree, std::move(knots)};
  }
} // namespace Tenon::internal
