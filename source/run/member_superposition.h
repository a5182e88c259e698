#pragma once

#include "output/envelope.h"
#include "run/case_samples.h"

namespace Tenon::internal
{
  /**
   * Adds up the samples of one member after another for all combinations, and finds their peaks.
   * Looking between the samples is what takes time, so that is done only for the few combinations
   * whose peak could be the highest. An object serves one thread.
   */
  class MemberSuperposition
  {
  public:
    /// The factors have a row for each combination, and a column for each of the @p cases.
    MemberSuperposition(const MatrixXd &factors, const std::vector<CaseSamples> &cases);

    /// Turn to the member that has this index in CaseSamples::members.
    void take(std::size_t index);

    struct Peak
    {
      Extreme extreme;

      /// The first row of the factors that comes within the round-off of the value.
      Index row;
    };

    Peak resultant_peak(std::size_t resultant, Envelope::Side side, double round_off);
    Peak deflection_peak(double round_off);

    /// Return the bound of a resultant over all combinations at one of the places().
    double bound_at(std::size_t resultant, Envelope::Side side, std::size_t place) const;
    std::span<const double> places() const;

    /// Pass on the row and the largest displacement of each combination that may reach its @p floor
    /// in this member.
    void find_displacements(const VectorXd &floor,
                            const std::function<void(Index, const Extreme &)> &receive);

  private:
    /// Find each combination's highest sample, and how far its peak can lie above that.
    void survey_heights();

    /// Take the lengths of a vector as the heights, and survey them.
    void find_longest(Index first_column);

    Extreme longest_vector(Index first_column, Index row);
    Peak highest_peak(double round_off, const std::function<Extreme(Index)> &peak_of);

    const MatrixXd &factors;
    const std::vector<CaseSamples> &cases;

    std::span<const double> common_places;
    Index n_places = 0;

    /// These have a column for each quantity at each place, and a row for each case or combination.
    MatrixXd of_cases;
    MatrixXd of_combinations;

    /// The quantity whose peak is sought, with a row for each combination.
    MatrixXd heights;
    VectorXd highest;
    VectorXd rises;
    std::vector<double> numbers;
    std::vector<Vector3> vectors;
  };
} // namespace Tenon::internal
