#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "body/bar/bar.h"
#include "joint/written_in_changes.h"
#include "structure/heating.h"
#include "structure/time_step.h"
#include "system/increment_limit.h"
#include "system/newton.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Where Newton's method converges, it takes far fewer. Beyond this, a shorter step is cheaper.
    constexpr unsigned int most_iterations = 16;

    /// Friction may switch between sticking and slipping, or a fibre start to flow, and the
    /// iteration then starts over. In a step in time, the error shrinks by about half the angle
    /// through which the parts turn.
    constexpr unsigned int most_iterations_with_friction = 2 * most_iterations;

    /// The edge of a foundation's contact moves by about one of its waves in each iteration.
    constexpr unsigned int most_iterations_with_contact = 200;

    /// Whether redundant constraints agree can be told only this close to the solution.
    constexpr double strict_tolerance = 1e-9;

    /// An increment this many times the first, and all displacements so far, will not come back.
    constexpr double diverging_growth = 100;

    /// Increments that keep this share of their size have met the round-off of the solve.
    constexpr double stalling_ratio = 0.9;

    /**
     * The increment that is accepted once round-off in a nearly singular system keeps it from
     * shrinking: 1e-7 of the displacements. A slender member that is about to buckle has hardly
     * moved and magnifies round-off most, so it gets 1e-10 of its size, up to 1e-4 of the
     * displacements.
     */
    double
    stalled_increment(const double displacement)
    {
      constexpr double stalled_tolerance = 1e-7;
      constexpr double round_off_of_size = 1e-10;
      return std::clamp(round_off_of_size, stalled_tolerance * displacement,
                        1e3 * stalled_tolerance * displacement);
    }

    /// A step in time that moves less than this share of the displacements is judged by that,
    /// because of round-off.
    constexpr double least_share_of_step = 1e-4;

    /// This is below the resolution of the geometry. It ends the iteration for a structure that
    /// carries its load without moving.
    constexpr double negligible_increment = 1e-16;

    /// If increments fell to this share of the first but no further, round-off is to blame.
    constexpr double limited_by_round_off = 1e-3;

    /// A tangent with more entries per row than this is a solid's, and costly to factorize.
    constexpr std::size_t costly_row_length = 200;

    /// A costly factorization serves further iterations once increments are this small against the
    /// displacements, and for as long as each is at most a tenth of the one before.
    constexpr double nearly_converged = 1e-4;
    constexpr double fast_contraction = 0.1;

    /// A frame with more unknowns than this reuses its factorizations, from this size of increments
    /// on.
    constexpr std::size_t fewest_unknowns_for_reuse = 1000;
    constexpr double close_enough_for_reuse = 2e-3;

    /**
     * If increments shrink by the factor q, the error that remains after one of size s is below q
     * s. That is trusted once q and s are this small, and q s must stay below the last value. The
     * limit on s bounds what a part that converges more slowly could hide behind the others.
     */
    constexpr double convincing_contraction = 1e-2;
    constexpr double largest_last_increment = 1e-6;
    constexpr double largest_estimated_error = 1e-10;

    /// A load factor at which prescribed motions have started, but second-order terms are
    /// round-off.
    constexpr double first_stirring = 1e-12;

    /// The scaled displacement at which a state of first order is kept. Its terms of second order
    /// are negligible, and a plugin that subtracts positions still has six digits left.
    constexpr double first_order_size = 1e-10;

    /// The same for a structure that keeps all digits. Even its stiffest parts are then so linear
    /// that the residual can refine the solution.
    constexpr double refined_first_order_size = 1e-30;

    /// A solution that has grown this many times beyond the one with full contact has none left.
    constexpr double lifting_growth = 1e7;

    bool
    keeps_all_digits(const Structure &structure)
    {
      const auto is_marked = [](const PlacedConstraint &placed)
      { return dynamic_cast<const WrittenInChanges *>(placed.constraint.get()) != nullptr; };
      const auto is_linear = [](const PlacedBody &placed)
      {
        return as_linear_beam(placed) != nullptr ||
               dynamic_cast<const Bar *>(placed.body.get()) != nullptr;
      };
      return !dealii::Utilities::MPI::logical_or(
        !std::ranges::all_of(structure.bodies, is_linear) ||
          !std::ranges::all_of(structure.constraints, is_marked),
        structure.communicator);
    }

    std::vector<double>
    scales_of(const SystemLayout &layout, const Structure &structure)
    {
      std::vector<double> scales;
      scales.reserve(layout.owned_places.size());
      for (const unsigned int place : layout.owned_places)
        scales.push_back(structure.scales[place]);
      return scales;
    }
  } // namespace

  Newton::Newton(const Structure &structure,
                 const SolverSettings &settings,
                 Effort &effort,
                 std::shared_ptr<const LoadSet> loads)
    : system(structure,
             settings.condense_members && !settings.report_condition_numbers &&
               settings.constraint_method == ConstraintMethod::null_space,
             std::move(loads))
    , solver({.method = settings.constraint_method,
              .symmetric = system.is_symmetric(),
              .shared_unknowns = system.layout.shared_dofs,
              .scales = scales_of(system.layout, structure),
              .check_every_solve = false,
              .row_name = [this](const DofIndex row) { return row_names({row})[0]; },
              .linear_solver = settings.linear_solver,
              .list_dependences = false})
    , structure(structure)
    , effort(effort)
    , linear_solver(settings.linear_solver)
    , tolerance(settings.tolerance)
    , is_tangent_costly(
        system.K.n_nonzero_elements() >
        costly_row_length *
          dealii::Utilities::MPI::sum(system.layout.owned_places.size(), structure.communicator))
    , is_large(system.K.m() > fewest_unknowns_for_reuse)
  {
    if (linear_solver && linear_solver->needs_rigid_motions() &&
        settings.constraint_method == ConstraintMethod::saddle_point)
      throw InputError(
        "This linear solver works on the null space only. Remove \"Constraint method\".");
    system.assemble_constraints(State(structure));
    const double start = MPI_Wtime();
    solver.detect_rank(system.G);
    effort.null_space_seconds += MPI_Wtime() - start;
    if (!solver.redundant_rows().empty())
      tolerance = std::min(tolerance, strict_tolerance);
  }

  void
  Newton::apply(std::shared_ptr<const LoadSet> loads)
  {
    system.apply(std::move(loads));
    if (factorized_instant.load_factor != 0 || factorized_instant.time)
      ++n_tangents;
  }

  DofIndex
  Newton::rank() const
  {
    return solver.rank() + system.layout.n_condensed_rows;
  }

  std::vector<std::string>
  Newton::row_names(std::vector<DofIndex> rows) const
  {
    for (DofIndex &row : rows)
      row = system.layout.structure_row(row);
    return structure.row_names(rows);
  }

  Direction
  Newton::solve_linear(const State &state)
  {
    NullSpaceSolver::Vector dx;
    NullSpaceSolver::Vector df;
    solver.solve(system.r, system.c, dx, df);
    return system.complete(state, dx, df);
  }

  Direction
  Newton::rate(const State &state, const double load_rate, const double constant_rate)
  {
    system.assemble_load_derivatives(state, load_rate, constant_rate);
    Direction direction = solve_linear(state);
    direction.load_factor = load_rate;
    return direction;
  }

  Direction
  Newton::respond_to(const State &state, const std::span<const double> owned_forces)
  {
    system.assemble_forces(state, owned_forces);
    return solve_linear(state);
  }

  Inertia
  Newton::factorize(const State &state)
  try
  {
    const double start = MPI_Wtime();
    if (linear_solver && linear_solver->needs_rigid_motions())
      linear_solver->set_rigid_motions(system.rigid_motions(state));
    Inertia inertia = solver.factorize(system.K, system.G);

    // By Sylvester's law of inertia, the pivots of the condensed members and of the rest add up.
    if (inertia.negative_pivots)
      *inertia.negative_pivots += system.n_negative_pivots;
    inertia.determinant_sign *= system.n_negative_pivots % 2 == 0 ? 1 : -1;
    effort.factorization_seconds += MPI_Wtime() - start;
    ++effort.n_factorizations;
    factorized_instant = state.instant;
    return inertia;
  }
  catch (const StepFailure &)
  {
    if (!structure.is_path_dependent || !solver.redundant_rows().empty() ||
        structure.largest_scaled(state.values) > 0)
      throw;
    throw AnalysisError("Friction sticks at rest, but rigid parts alone decide its motion or share "
                        "its force. Put the Motion on the release that has the friction, or make a "
                        "part between them flexible.");
  }

  Inertia
  Newton::factorize_at(State &state)
  {
    ++n_tangents;
    system.assemble(state);
    return factorize(state);
  }

  void
  Newton::factorize_with_springs(State &state, const std::span<const double> springs)
  {
    ++n_tangents;
    system.assemble(state);
    for (std::size_t i = 0; i < springs.size(); ++i)
    {
      const DofIndex dof = 6 * structure.owned_joints[i / 6] + i % 6;
      system.K.add(dof, dof, springs[i]);
    }
    system.K.compress(dealii::VectorOperation::add);
    factorize(state);
  }

  Direction
  Newton::respond_in_time(const State &state,
                          const std::span<const double> owned_forces,
                          const double interval)
  {
    system.assemble_forces_in_time(state, owned_forces, interval);
    return solve_linear(state);
  }

  std::size_t
  Newton::factorization_number() const
  {
    return n_tangents;
  }

  Direction
  Newton::find_increment(const State &state, const Direction *normal)
  {
    Direction increment = solve_linear(state);
    if (normal == nullptr)
      return increment;

    // With the rate t, the increment dx + dl t is orthogonal to the normal n for
    // dl = -n . dx / (n . t + n_l). Both solves use the same factorization.
    const Direction along = rate(state);
    const double change =
      -structure.scaled_dot(normal->values, increment.values) /
      (structure.scaled_dot(normal->values, along.values) + normal->load_factor);
    increment.add(change, along);
    return increment;
  }

  bool
  Newton::advance(State &state, const Direction &increment, const double share) const
  {
    // The predicted strains go the same share of their way as the unknowns.
    const std::vector<double> earlier = share < 1 ? state.cell_variables : std::vector<double>();
    system.predict(state, increment.values);
    for (std::size_t k = 0; k < earlier.size(); ++k)
      state.cell_variables[k] = std::lerp(earlier[k], state.cell_variables[k], share);
    bool has_switched = false;
    collectively(
      structure.communicator,
      [&] { has_switched = share < 1 ? state.add(share * increment) : state.add(increment); });
    return dealii::Utilities::MPI::logical_or(has_switched, structure.communicator);
  }

  bool
  Newton::has_converged(const double size,
                        const double previous_size,
                        const double displacement,
                        const bool is_tangent_fresh) const
  {
    const double contraction = size / previous_size;
    const bool stalls = contraction > stalling_ratio && is_tangent_fresh;
    if (size <= std::max(stalls ? stalled_increment(displacement) : 0, tolerance * displacement) +
                  negligible_increment)
      return true;
    return std::isfinite(previous_size) && !is_tangent_costly && !structure.is_path_dependent &&
           solver.redundant_rows().empty() && contraction < convincing_contraction &&
           size < largest_last_increment * displacement &&
           contraction * size < std::min(tolerance, largest_estimated_error) * displacement;
  }

  Newton::Outcome
  Newton::solve(State &state,
                const double magnitude,
                const Options &options,
                const std::function<void()> &before_iteration)
  {
    ++n_tangents;
    Outcome outcome;
    double previous_size = std::numeric_limits<double>::infinity();
    bool keeps_tangent = false;

    bool has_switched = false;
    std::vector<double> prediction;
    double along_prediction = 0;
    IncrementLimit increment_limit(structure, magnitude);
    const bool finds_contact =
      structure.has_one_way_foundation && structure.largest_scaled(state.values) == 0;
    outcome.has_corner = finds_contact;
    const unsigned int limit = finds_contact ? most_iterations_with_contact :
                               structure.is_path_dependent || structure.has_one_way_foundation ||
                                   structure.can_yield || state.step ?
                                               most_iterations_with_friction :
                                               most_iterations;
    for (unsigned int iteration = 0; iteration < limit; ++iteration)
    {
      if (before_iteration)
        before_iteration();
      const double start = MPI_Wtime();
      system.assemble(state, keeps_tangent ? Assembler::Update::all_but_tangent :
                                             Assembler::Update::everything);
      effort.assembly_seconds += MPI_Wtime() - start;
      ++effort.n_iterations;
      if (!keeps_tangent)
        outcome.inertia = factorize(state);

      const Direction increment = find_increment(state, options.normal);

      const double size = structure.largest_scaled(increment.values);
      const double share = increment_limit.share_of(increment.values, size);
      if (iteration == 0)
      {
        outcome.predicted_distance = size;
        prediction = increment.values;
        if (size > options.largest_first_increment)
          throw StepFailure("the guess was too far off");
      }
      along_prediction += structure.scaled_dot(prediction, increment.values);

      // After a constraint has switched its equations, the increment is a new prediction.
      if (!std::isfinite(size) ||
          (!has_switched && !finds_contact &&
           share * size > diverging_growth * std::max(outcome.predicted_distance, magnitude)))
        throw StepFailure("Newton's method diverged");
      if (has_switched)
        outcome.predicted_distance = std::max(outcome.predicted_distance, size);

      has_switched = advance(state, increment, share);

      double displacement = std::max(magnitude, structure.largest_scaled(state.values));
      if (options.judges_by_step)
        displacement =
          std::max(least_share_of_step * displacement, state.distance_to(state.step->start));
      if (!has_switched && has_converged(size, previous_size, displacement, !keeps_tangent))
      {
        outcome.turns_back = along_prediction < 0;
        outcome.coarse_members = system.finish(state);
        return outcome;
      }
      const double close_enough =
        is_large && options.may_round_inertia && outcome.inertia.is_stable() ?
          close_enough_for_reuse :
        is_tangent_costly ? nearly_converged :
                            0;
      keeps_tangent = !has_switched && size < close_enough * displacement &&
                      size < fast_contraction * previous_size;
      previous_size = size;
    }
    if (previous_size < limited_by_round_off * outcome.predicted_distance)
      throw StepFailure("round-off keeps Newton's method from converging, as it does at a limit "
                        "point and in bricks that are thousands of times longer than thick");
    throw StepFailure(fmt::format("Newton's method did not converge in {} iterations", limit));
  }

  Newton::Outcome
  Newton::solve_first_order(State &state, const double load_factor)
  {
    state.loads = system.load_set();
    state.instant = {.load_factor = load_factor};
    const double free_strain = largest_free_strain(state);
    state.instant = {.constant_factor = 0};
    if (tangent_at_rest != n_tangents)
    {
      ++n_tangents;
      const double start = MPI_Wtime();
      system.assemble(state);
      effort.assembly_seconds += MPI_Wtime() - start;
      inertia_at_rest = factorize(state);
      tangent_at_rest = n_tangents;
    }
    ++effort.n_iterations;
    Direction solution = rate(state, load_factor, 1);
    const double size = std::max(structure.largest_scaled(solution.values), free_strain);
    if (!std::isfinite(size))
      throw StepFailure("the tangent matrix is singular");

    const bool is_refined = keeps_all_digits(structure);
    state.magnification = std::exp2(
      std::max(1., std::logb(size / (is_refined ? refined_first_order_size : first_order_size))));
    solution = 1 / state.magnification * std::move(solution);
    state.instant.constant_factor = 1 / state.magnification;

    // The round-off of one solve grows with the ratio of the stiffnesses. Further iterations remove
    // it, since the residual comes from the strains. They also find where foundations bear.
    const bool finds_contact = structure.has_one_way_foundation;
    Inertia inertia = inertia_at_rest;
    for (unsigned int iteration = 0;; ++iteration)
    {
      system.predict(state, solution.values);
      collectively(structure.communicator, [&] { state.add(solution); });
      const double reference =
        std::max(size, state.magnification * structure.largest_scaled(state.values));
      if (!(is_refined || finds_contact) ||
          state.magnification * structure.largest_scaled(solution.values) <=
            largest_last_increment * reference + negligible_increment)
        break;
      if (finds_contact &&
          (iteration == most_iterations_with_contact || !(reference < lifting_growth * size)))
        throw StepFailure("a member lifts off its foundation, and nothing else holds it");
      if (!finds_contact && iteration == most_iterations)
        throw StepFailure("round-off spoils the solution, since the stiffnesses differ too much");
      if (finds_contact)
        inertia = factorize_at(state);
      else
        system.assemble(state, Assembler::Update::all_but_tangent);
      solution = solve_linear(state);
    }
    return {.inertia = inertia, .predicted_distance = size, .coarse_members = system.finish(state)};
  }

  void
  Newton::follow_gaps(const State &state)
  {
    ++n_tangents;
    system.assemble_constraints(state);
    solver.detect_rank(system.G);
  }

  void
  Newton::refuse_contradictory_start(const State &start)
  {
    if (solver.redundant_rows().empty() || start.load_factor() != 0)
      return;
    ++n_tangents;
    State state = start;
    state.instant.load_factor = first_stirring;
    system.assemble_constraints(state);
    solver.check_consistency(system.c);
  }

  void
  Newton::review_constraints(const State &state, const double magnitude)
  {
    if (solver.redundant_rows().empty())
      return;
    ++n_tangents;
    system.assemble_constraints(state);
    solver.check_consistency(system.c, magnitude);
    solver.detect_rank(system.G);
  }

  void
  Newton::review_rank(const State &state)
  {
    if (!solver.redundant_rows().empty())
      follow_gaps(state);
  }
} // namespace Tenon::internal
