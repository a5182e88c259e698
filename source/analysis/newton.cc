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

    /// From here on, a solid's factorization serves further iterations while they converge fast.
    constexpr double nearly_converged = 1e-4;
    constexpr std::size_t costly_row_length = 200;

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
    , is_tangent_costly(system.K.n_nonzero_elements() > costly_row_length * system.K.m())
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
    bool keeps_tangent = false;
    for (unsigned int iteration = 0; iteration < most_iterations; ++iteration)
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
      solver.solve(system.r, system.c, dx, df);

      const double size = scaled_norm(dx, structure);
      if (iteration == 0)
        outcome.predicted_distance = size;
      if (!std::isfinite(size) || size > 100 * std::max(outcome.predicted_distance, magnitude))
        throw StepFailure("Newton's method diverged");
      relevant_dx = dx;
      state.advance({relevant_dx.begin(), state.values.size()}, {df.begin(), df.end()});

      const double reference = std::max(magnitude, state.distance_to(at_rest));
      const bool stalls = size > 0.9 * previous_size;
      if (size <= (stalls && !keeps_tangent ? stalled_tolerance : increment_tolerance) * reference)
      {
        outcome.coarse_members = state.inspect();
        return outcome;
      }
      keeps_tangent =
        is_tangent_costly && size < nearly_converged * reference && size < 0.1 * previous_size;
      previous_size = size;
    }
    if (previous_size < 1e-3 * outcome.predicted_distance)
      throw StepFailure("round-off keeps Newton's method from converging, as it does at a limit "
                        "point and in bricks that are thousands of times longer than thick");
    throw StepFailure(
      fmt::format("Newton's method did not converge in {} iterations", most_iterations));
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
