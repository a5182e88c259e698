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

    double
    scaled_norm(const NullSpaceSolver::Vector &dx, const Structure &structure)
    {
      double norm = 0;
      auto scale = structure.scales.begin();
      for (const double value : dx)
        norm = std::isfinite(value) ? std::max(norm, std::abs(value) / *scale++) :
                                      std::numeric_limits<double>::infinity();
      return dealii::Utilities::MPI::max(norm, structure.communicator);
    }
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
  {
    system.assemble_constraints(at_rest);
    solver.detect_rank(system.G);
  }

  Newton::Outcome
  Newton::solve(State &state, const double magnitude)
  {
    NullSpaceSolver::Vector dx;
    NullSpaceSolver::Vector df;
    NullSpaceSolver::Vector relevant_dx(structure.owned_dofs, structure.relevant_dofs,
                                        structure.communicator);
    Outcome outcome{};
    double previous_size = std::numeric_limits<double>::infinity();
    for (unsigned int iteration = 0; iteration < most_iterations; ++iteration)
    {
      system.assemble(state);
      ++n_iterations;
      outcome.inertia = solver.factorize(system.K, system.G);
      solver.solve(system.r, system.c, dx, df);

      const double size = scaled_norm(dx, structure);
      if (iteration == 0)
        outcome.predicted_distance = size;
      if (!std::isfinite(size) || size > 100 * std::max(outcome.predicted_distance, magnitude))
        throw StepFailure("Newton's method diverged");
      relevant_dx = dx;
      state.advance({relevant_dx.begin(), state.values.size()}, {df.begin(), df.end()});

      const double reference = std::max(magnitude, state.distance_to(at_rest));
      if (size <=
          (size > 0.9 * previous_size ? stalled_tolerance : increment_tolerance) * reference)
      {
        outcome.coarse_members = state.inspect();
        return outcome;
      }
      previous_size = size;
    }
    throw StepFailure(
      fmt::format("Newton's method did not converge in {} iterations", most_iterations));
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
