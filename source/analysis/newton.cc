#include <tenon/base/exceptions.h>

#include "analysis/newton.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    constexpr unsigned int most_iterations = 16;
    constexpr double increment_tolerance = 1e-9;

    /// Accepted when round-off in a nearly singular system keeps the increments from shrinking.
    constexpr double stalled_tolerance = 1e-7;

    /// Below the resolution of the geometry, for a structure that carries its load without moving.
    constexpr double negligible_increment = 1e-16;

    /// From here on, a solid's factorization serves further iterations while they converge fast.
    constexpr double nearly_converged = 1e-4;
    constexpr std::size_t costly_row_length = 200;

  } // namespace

  Newton::Newton(const Structure &structure, const SolverSettings &settings)
    : system(structure)
    , solver({.method = settings.constraint_method,
              .symmetric = system.is_symmetric(),
              .shared_unknowns = structure.shared_dofs,
              .scales = structure.scales,
              .check_every_solve = false,
              .row_name = [&structure](const DofIndex row) { return structure.row_name(row); },
              .linear_solver = settings.linear_solver})
    , structure(structure)
    , at_rest(structure)
    , ghosted(structure.owned_dofs, structure.relevant_dofs, structure.communicator)
    , is_tangent_costly(system.K.n_nonzero_elements() > costly_row_length * system.K.m())
  {
    system.assemble_constraints(at_rest);
    solver.detect_rank(system.G);
  }

  std::vector<double>
  Newton::relevant_values(const NullSpaceSolver::Vector &owned) const
  {
    ghosted = owned;
    return {ghosted.begin(), ghosted.begin() + structure.relevant_dofs.n_elements()};
  }

  Direction
  Newton::solve_linear(const NullSpaceSolver::Vector &r, const NullSpaceSolver::Vector &c) const
  {
    NullSpaceSolver::Vector dx;
    NullSpaceSolver::Vector df;
    solver.solve(r, c, dx, df);
    return {relevant_values(dx), {df.begin(), df.end()}, 0};
  }

  Direction
  Newton::rate(const State &state) const
  {
    const auto [r, c] = system.load_derivatives(state);
    Direction direction = solve_linear(r, c);
    direction.load_factor = 1;
    return direction;
  }

  Direction
  Newton::respond_to(const NullSpaceSolver::Vector &force) const
  {
    NullSpaceSolver::Vector none;
    none.reinit(system.c);
    return solve_linear(force, none);
  }

  Inertia
  Newton::factorize_at(State &state)
  {
    system.assemble(state);
    ++n_factorizations;
    return solver.factorize(system.K, system.G);
  }

  Newton::Outcome
  Newton::solve(State &state, const double magnitude, const std::optional<Direction> &normal)
  {
    Outcome outcome{};
    double previous_size = std::numeric_limits<double>::infinity();
    bool keeps_tangent = false;
    bool has_switched = false;
    const unsigned int limit = (structure.is_path_dependent ? 2 : 1) * most_iterations;
    for (unsigned int iteration = 0; iteration < limit; ++iteration)
    {
      const double start = MPI_Wtime();
      system.assemble(state, keeps_tangent ? Assembler::Update::all_but_tangent :
                                             Assembler::Update::everything);
      const double assembled = MPI_Wtime();
      assembly_seconds += assembled - start;
      ++n_iterations;
      if (!keeps_tangent)
      {
        outcome.inertia = solver.factorize(system.K, system.G);
        factorization_seconds += MPI_Wtime() - assembled;
        ++n_factorizations;
      }
      Direction increment = solve_linear(system.r, system.c);
      if (normal)
      {
        const Direction along = rate(state);
        increment.load_factor =
          -structure.scaled_dot(normal->values, increment.values) /
          (structure.scaled_dot(normal->values, along.values) + normal->load_factor);
        const Direction added = increment.load_factor * along;
        std::ranges::transform(increment.values, added.values, increment.values.begin(),
                               std::plus());
        std::ranges::transform(increment.multipliers, added.multipliers,
                               increment.multipliers.begin(), std::plus());
      }

      const double size = structure.largest_scaled(increment.values);
      if (iteration == 0)
        outcome.predicted_distance = size;
      if (!std::isfinite(size) ||
          (!has_switched && size > 100 * std::max(outcome.predicted_distance, magnitude)))
        throw StepFailure("Newton's method diverged");
      if (has_switched)
        outcome.predicted_distance = std::max(outcome.predicted_distance, size);
      has_switched =
        dealii::Utilities::MPI::logical_or(state.advance(increment), structure.communicator);

      const double reference = std::max(magnitude, state.distance_to(at_rest));
      const bool stalls = size > 0.9 * previous_size;
      if (!has_switched &&
          size <= (stalls && !keeps_tangent ? stalled_tolerance : increment_tolerance) * reference +
                    negligible_increment)
      {
        outcome.coarse_members = state.inspect();
        return outcome;
      }
      keeps_tangent = is_tangent_costly && !has_switched && size < nearly_converged * reference &&
                      size < 0.1 * previous_size;
      previous_size = size;
    }
    if (previous_size < 1e-3 * outcome.predicted_distance)
      throw StepFailure("round-off keeps Newton's method from converging, as it does at a limit "
                        "point and in bricks that are thousands of times longer than thick");
    throw StepFailure(fmt::format("Newton's method did not converge in {} iterations", limit));
  }

  void
  Newton::refuse_contradictory_start(State state)
  {
    if (solver.redundant_rows().empty() || state.load_factor != 0)
      return;
    state.load_factor = 1e-12;
    system.assemble_constraints(state);
    solver.check_consistency(system.c);
  }

  void
  Newton::review_constraints(const State &state, const double magnitude)
  {
    if (solver.redundant_rows().empty())
      return;
    system.assemble_constraints(state);
    solver.check_consistency(system.c, magnitude);
    solver.detect_rank(system.G);
  }
} // namespace Tenon::internal
