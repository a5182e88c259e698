#include "output/resampling.h"
#include "run/member_superposition.h"

namespace Tenon::internal
{
  MemberSuperposition::MemberSuperposition(const MatrixXd &factors,
                                           const std::vector<CaseSamples> &cases)
    : factors(factors)
    , cases(cases)
  {
  }

  void
  MemberSuperposition::take(const std::size_t index)
  {
    // A case that does not load the member has fewer samples, and so has one of a coarser mesh.
    common_places = std::ranges::max_element(cases, {},
                                             [index](const CaseSamples &samples)
                                             { return samples.members[index].places.size(); })
                      ->members[index]
                      .places;
    n_places = length_of(common_places);
    of_cases.resize(length_of(cases), CaseSamples::n_columns * n_places);
    for (Index k = 0; k < of_cases.rows(); ++k)
    {
      const CaseSamples::AlongMember &along = cases[k].members[index];
      if (std::ranges::equal(along.places, common_places))
      {
        of_cases.row(k) = along.values.reshaped().transpose();
        continue;
      }
      const Resampling resampling(along.places, common_places, Resampling::most_nodes);
      for (Index q = 0; q < CaseSamples::n_columns; ++q)
        for (Index j = 0; j < n_places; ++j)
          of_cases(k, q * n_places + j) =
            resampling.value_at(j, [&](const Index i) { return along.values(i, q); });
    }
    of_combinations.noalias() = factors * of_cases;
  }

  std::span<const double>
  MemberSuperposition::places() const
  {
    return common_places;
  }

  double
  MemberSuperposition::bound_at(const std::size_t resultant,
                                const Envelope::Side side,
                                const std::size_t place) const
  {
    const auto column = of_combinations.col(static_cast<Index>(resultant * n_places + place));
    return side == Envelope::least ? column.minCoeff() : column.maxCoeff();
  }

  void
  MemberSuperposition::survey_heights()
  {
    highest = heights.col(0);
    rises.setZero(heights.rows());
    for (Index i = 1; i < n_places; ++i)
    {
      highest = highest.cwiseMax(heights.col(i));

      // sampled_peak() allows a rise of half the second difference of the samples.
      if (i + 1 < n_places && std::min(common_places[i] - common_places[i - 1],
                                       common_places[i + 1] - common_places[i]) > width_of_jump)
        rises = rises.cwiseMax(heights.col(i) - (heights.col(i - 1) + heights.col(i + 1)) / 2);
    }
  }

  MemberSuperposition::Peak
  MemberSuperposition::highest_peak(const double round_off,
                                    const std::function<Extreme(Index)> &peak_of)
  {
    double top = highest.maxCoeff();
    for (Index c = 0; c < highest.size(); ++c)
      if (rises[c] > round_off && highest[c] + rises[c] >= top - round_off)
      {
        highest[c] = peak_of(c).value;
        top = std::max(top, highest[c]);
      }
    Index first = 0;
    while (highest[first] < top - round_off)
      ++first;
    return {{top, peak_of(first).at}, first};
  }

  MemberSuperposition::Peak
  MemberSuperposition::resultant_peak(const std::size_t resultant,
                                      const Envelope::Side side,
                                      const double round_off)
  {
    const double sign = side == Envelope::least ? -1 : 1;
    heights = sign * of_combinations.middleCols(static_cast<Index>(resultant) * n_places, n_places);
    survey_heights();

    const auto peak_of = [&](const Index row)
    {
      numbers.resize(n_places);
      VectorXd::Map(numbers.data(), n_places) = heights.row(row);
      return sampled_peak<double>(common_places, numbers, std::identity());
    };
    Peak peak = highest_peak(round_off, peak_of);
    peak.extreme.value *= sign;
    return peak;
  }

  void
  MemberSuperposition::find_longest(const Index first_column)
  {
    const auto squares = [&](const Index d)
    { return of_combinations.middleCols((first_column + d) * n_places, n_places).cwiseAbs2(); };
    heights = (squares(0) + squares(1) + squares(2)).cwiseSqrt();
    survey_heights();
  }

  Extreme
  MemberSuperposition::longest_vector(const Index first_column, const Index row)
  {
    vectors.resize(n_places);
    for (Index i = 0; i < n_places; ++i)
      for (unsigned int d = 0; d < 3; ++d)
        vectors[i][d] = of_combinations(row, (first_column + d) * n_places + i);
    return sampled_peak<Vector3>(common_places, vectors,
                                 [](const Vector3 &vector) { return vector.norm(); });
  }

  MemberSuperposition::Peak
  MemberSuperposition::deflection_peak(const double round_off)
  {
    find_longest(CaseSamples::first_of_deflection);
    return highest_peak(round_off, [this](const Index row)
                        { return longest_vector(CaseSamples::first_of_deflection, row); });
  }

  void
  MemberSuperposition::find_displacements(
    const VectorXd &floor, const std::function<void(Index, const Extreme &)> &receive)
  {
    find_longest(CaseSamples::first_of_displacement);
    for (Index c = 0; c < floor.size(); ++c)
      if (highest[c] + rises[c] >= floor[c])
        receive(c, longest_vector(CaseSamples::first_of_displacement, c));
  }
} // namespace Tenon::internal
