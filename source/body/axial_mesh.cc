#include "body/axial_mesh.h"

namespace Tenon::internal
{
  Spans
  spans_between_stations(const MemberGeometry &geometry)
  {
    const double length = geometry.axis.length();
    // Lengths that differ by this share count as equal, so that round-off adds no element.
    constexpr double round_off = 1e-9;
    std::vector<double> cuts = geometry.stations;
    for (const unsigned int station : geometry.sliding_stations)
      cuts[station] = 0;
    cuts.insert(cuts.end(), {0, length});
    std::ranges::sort(cuts);
    cuts.erase(std::unique(cuts.begin(), cuts.end(),
                           [=](double a, double b) { return b - a < round_off * length; }),
               cuts.end());
    cuts.back() = length;

    Spans spans(cuts.size() - 1);
    for (std::size_t i = 0; i < spans.size(); ++i)
    {
      const double n =
        std::ceil(geometry.n_elements * (cuts[i + 1] - cuts[i]) / length * (1 - round_off));
      for (unsigned int k = 0; k <= n; ++k)
        spans[i].push_back(std::lerp(cuts[i], cuts[i + 1], k / n));
    }
    return spans;
  }

  Spans
  limit_span_size(const Spans &spans, const std::size_t most_elements)
  {
    Assert(most_elements > 0, dealii::ExcZero());
    Spans result;
    for (const std::vector<double> &span : spans)
    {
      // The cuts are symmetric, so that the mesh does not depend on the member's direction. An odd
      // number of elements allows that only with an odd number of pieces.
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
    Assert(!spans.empty(), dealii::ExcEmptyObject());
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
