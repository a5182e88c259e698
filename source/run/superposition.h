#pragma once

#include "output/combined_results.h"
#include "run/case_samples.h"

namespace Tenon::internal
{
  /**
   * Finds the envelope and the key figures of many combinations from one solution of first order
   * for each load case. The response must be linear in the loads, and the model have no solids.
   */
  class Superposition
  {
  public:
    /// The @p chosen combinations are indices into those of the model, which must outlive this.
    Superposition(const Model &model, std::vector<unsigned int> chosen, MPI_Comm communicator);

    /**
     * The loadings to solve. The first has no case, and so finds what acts in all combinations:
     * loads without a case, prescribed motions and pretension. Each of the others adds one case
     * with its largest factor, at which the checks of its size mean most.
     */
    const std::vector<Combination> &basis() const;

    /// Sample the solution for the next of them. The call is collective.
    void add(const Simulation &simulation);

    /// Give the chosen combinations their outcomes, and widen the envelope by them. The call is
    /// collective, and only the first rank gets all figures.
    void evaluate(CombinedResults &results) const;

  private:
    /// The values below which each column of the members' samples is round-off.
    VectorXd member_round_off() const;

    void combine_joints(Envelope &envelope) const;
    std::vector<LargestDisplacement> farthest_joints() const;

    /// Set the members' bounds, and return the largest displacement of each combination unless
    /// that of its farthest joint is clearly larger.
    std::vector<LargestDisplacement> combine_members(const std::vector<LargestDisplacement> &joints,
                                                     Envelope &envelope) const;
    std::optional<Totals> totals_in(Index row) const;

    const Model &model;
    std::vector<unsigned int> chosen;
    MPI_Comm communicator;
    std::vector<Combination> loadings;

    /// There is a row for each chosen combination, and a column for each loading of the basis.
    MatrixXd factors;
    std::vector<CaseSamples> cases;
  };
} // namespace Tenon::internal
