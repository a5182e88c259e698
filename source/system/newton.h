#pragma once

#include <tenon/system/solver_settings.h>

#include "system/assembler.h"
#include "system/effort.h"

namespace Tenon::internal
{
  /// Newton's method, at a fixed instant or in a plane through the start. Calls are collective.
  class Newton
  {
  public:
    /// What a solve has found out, besides the solution.
    struct Outcome
    {
      /// That of the last tangent, which is the solution's to within the tolerance.
      Inertia inertia;

      /// The scaled size of the first increment.
      double predicted_distance = 0;

      /// Whether the solution lies against that increment.
      bool turns_back = false;

      /// The members whose meshes are too coarse for the solution.
      std::vector<unsigned int> coarse_members = {};

      /// Whether one-way parts have changed sides on the way, so that the path has a corner.
      bool has_corner = false;

      /// Which of them has let go, if it took a large change of shape to hold the structure again.
      std::string runaway = {};
    };

    /// How one solve goes about it.
    struct Options
    {
      /// If given, the load factor changes too, and all increments are orthogonal to this direction
      /// in the scaled unknowns and the load factor.
      const Direction *normal = nullptr;

      /// Whether the inertia may be that of a state close to the solution, since a later step
      /// checks it.
      bool may_round_inertia = false;

      /// A StepFailure is thrown if the first scaled increment exceeds this.
      double largest_first_increment = std::numeric_limits<double>::infinity();

      /// Whether increments are judged against the motion in this step in time, and not against the
      /// whole displacement. The error in the energy then does not grow with the distance
      /// travelled.
      bool judges_by_step = false;
    };

    /// All work is added to @p effort. The loads are the model's, unless others are given.
    Newton(const Structure &structure,
           const SolverSettings &settings,
           Effort &effort,
           std::shared_ptr<const LoadSet> loads = {});

    /// See Assembler::apply(). A factorization at the load factor 0 stays, since no load is in it.
    void apply(std::shared_ptr<const LoadSet> loads);

    /**
     * Bring @p state into equilibrium, or throw a StepFailure.
     *
     * It has converged when an increment is tiny against the displacements, both measured in the
     * scales of the unknowns, or when increments shrink so fast that the next would be. A test on
     * the residual would need units, and in a slender member would drown in the round-off of the
     * axial force.
     *
     * @p magnitude is the largest scaled displacement of earlier states. @p before_iteration may
     * throw, to give up the solve.
     */
    Outcome solve(State &state,
                  double magnitude,
                  const Options &options,
                  const std::function<void()> &before_iteration);

    /// Turn the state at rest into the solution of first order at a load factor. A factorization at
    /// rest serves again. May throw a StepFailure.
    Outcome solve_first_order(State &state, double load_factor = 1);

    /// Prepare for states whose gaps are open and held as in this one.
    void follow_gaps(const State &state);

    Inertia factorize_at(State &state);

    /// The same with further springs on the owned joints, six for each.
    void factorize_with_springs(State &state, std::span<const double> springs);

    /// A number that changes whenever the last factorization stops being of use. It is never zero.
    std::size_t factorization_number() const;

    /// With the last factorization: the change of the solution as in
    /// Assembler::assemble_load_derivatives(), and under a force.
    Direction rate(const State &state, double load_rate = 1, double constant_rate = 0);
    Direction respond_to(const State &state, std::span<const double> owned_forces);

    /// See Assembler::assemble_forces_in_time().
    Direction
    respond_in_time(const State &state, std::span<const double> owned_forces, double interval);

    /// Whether the last factorization is still that of a solution of first order.
    bool
    has_tangent_at_rest() const
    {
      return tangent_at_rest == n_tangents;
    }

    /// The number of independent constraint equations.
    DofIndex rank() const;

    /// What rows of the system's constraints belong to, in the user's words.
    std::vector<std::string> row_names(std::vector<DofIndex> rows) const;

    /**
     * At a converged state, refuse redundant constraints that do not hold, and decide anew which
     * are redundant. Away from the solution their rank says nothing.
     */
    void review_constraints(const State &state, double magnitude);

    /// Only decide which are redundant, at a state that meets the constraints.
    void review_rank(const State &state);

    /// Refuse prescribed motions that contradict redundant constraints as soon as they start.
    void refuse_contradictory_start(const State &start);

    Assembler system;
    NullSpaceSolver solver;

  private:
    Inertia factorize(const State &state);
    Direction solve_linear(const State &state);

    /// The increment for the assembled equations, which stays in the plane if there is a normal.
    Direction find_increment(const State &state, const Direction *normal);

    /// Take a share of an increment. Return whether a constraint has switched its equations.
    bool advance(State &state, const Direction &increment, double share) const;

    /// Whether an increment of this size, after one of the previous size, ends the iteration.
    bool has_converged(double size,
                       double previous_size,
                       double displacement,
                       bool is_tangent_fresh) const;

    const Structure &structure;
    Effort &effort;
    std::shared_ptr<LinearSolver> linear_solver;
    double tolerance;

    /// Whether a factorization costs much more than an assembly, as in solids.
    bool is_tangent_costly;

    /// Whether there are so many unknowns that sparing a factorization is worth some risk of a
    /// further iteration.
    bool is_large;
    std::size_t n_tangents = 1;
    Instant factorized_instant;

    /// The number of the last factorization for a solution of first order, and its inertia.
    std::size_t tangent_at_rest = 0;
    Inertia inertia_at_rest;
  };
} // namespace Tenon::internal
