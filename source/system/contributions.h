#pragma once

#include "structure/state.h"

/**
 * The one place where cells and constraints become the linearized equations
 *
 *   K dx + G^T df = r,   G dx = -c,
 *
 * with r = loads - internal forces - M a - G^T f, and K the derivative of -r by the unknowns.
 *
 * The terms go to a sink: DistributedSink for the distributed matrices, or MemberSink for the small
 * dense block of a condensed member. A new term is written here once, and reaches both.
 */
namespace Tenon::internal
{
  /// Cells and constraints that follow each other in a Structure.
  struct Contributors
  {
    /// The cells' share of a state's variables.
    std::span<double> variables_in(State &state) const;

    std::span<const PlacedCell> cells;
    std::span<const PlacedConstraint> constraints;
  };

  /// What a sink keeps for add_contributions(), so that no memory is taken anew for each part.
  struct ContributionStorage
  {
    std::any scratch;
    CellResponse response;
    Constraint::State constraint;
    Constraint::Step step;
  };

  /// The unknowns that a constraint's coordinate combines, with their weights.
  using Terms = std::span<const PlacedConstraint::Term>;

  /// Whether masses have a part in the equations at a state.
  bool involves_masses(const State &state);

  /// The cells may update @p variables, which are theirs in the state or a copy of those.
  template <typename Sink>
  void add_contributions(const Contributors &contributors,
                         const State &state,
                         std::span<double> variables,
                         Sink &sink);

  /**
   * The chain rule from a constraint's coordinates to the unknowns. The coordinates are linear in
   * the unknowns, so derivatives only take on the weights.
   */
  template <typename Sink>
  void
  add_constraint(const PlacedConstraint &placed, const Constraint::State &state, Sink &sink)
  {
    const Constraint::Linearization linear = placed.linearize(state);
    AssertDimension(linear.values.size(), placed.layout.n_equations);
    for (const auto &[equation, column, value] : linear.jacobian)
    {
      AssertIndexRange(equation, placed.layout.n_equations);
      AssertIndexRange(column, placed.coordinates.size());
      sink.add_gradient(equation, placed.coordinates[column], value);
      sink.add_force(placed.coordinates[column], -value * state.multipliers[equation]);
    }
    for (const auto &[column, force] : linear.forces)
      sink.add_force(placed.coordinates[column], -force);
    if (sink.wants_tangent())
      for (const auto &[row, column, value] : linear.hessian)
        for (const PlacedConstraint::Term &term : placed.coordinates[row])
          sink.add_stiffness(term.unknown, placed.coordinates[column], term.weight * value);
    sink.finish_constraint(placed, linear.values);
  }
} // namespace Tenon::internal
