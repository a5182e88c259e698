#pragma once

#include <tenon/analysis/simulation.h>

#include "analysis/assembler.h"

namespace Tenon::internal
{
  /// Newton's method at a fixed load factor. Calls are collective.
  class Newton
  {
  public:
    struct Outcome
    {
      /// Of the last tangent, which is that of the solution to within the tolerance.
      Inertia inertia;
      /// The scaled size of the first increment.
      double predicted_distance;
      /// Those whose meshes are too coarse for the solution.
      std::vector<unsigned int> coarse_members;
    };

    Newton(const Structure &structure, const SolverSettings &settings);

    /**
     * Bring @p state into equilibrium, or throw a StepFailure.
     *
     * It has converged when an increment is tiny against the displacements, both measured in the
     * scales of the unknowns. A test on the residual would need units, and in a slender member
     * would drown in the round-off of the axial force. @p magnitude is the largest scaled
     * displacement of earlier states.
     */
    Outcome solve(State &state, double magnitude);

    /**
     * At a converged state, refuse redundant constraints that do not hold, and decide anew which
     * are redundant. Away from the solution their rank says nothing.
     */
    void review_constraints(const State &state, double magnitude);

    /// The same test to first order, for the prescribed motions that start from @p state.
    void refuse_contradictory_start(State state);

    /// All iterations so far, those of failed attempts included.
    unsigned int n_iterations = 0;
    unsigned int n_factorizations = 0;

    double assembly_seconds = 0;
    double factorization_seconds = 0;

    Assembler system;
    NullSpaceSolver solver;

  private:
    const Structure &structure;
    const State at_rest;
    bool is_tangent_costly;
  };
} // namespace Tenon::internal
