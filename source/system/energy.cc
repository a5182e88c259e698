#include "structure/heating.h"
#include "structure/time_step.h"
#include "system/energy.h"

namespace Tenon::internal
{
  namespace
  {
    EnergyTerms
    energy_of_cell(const PlacedCell &cell, const State &state)
    {
      const Body &body = *cell.placed_body->body;
      CellView view(state, cell);
      EnergyTerms terms = body.energy(view.input);
      if (!state.step || !cell.placed_body->is_heated)
        return terms;

      // The cell moves at the temperature halfway. Before and after that, the heating works on it
      // at rest.
      const auto stored = [&](const std::span<const double> displacement, const Instant &instant)
      {
        return body
          .energy({cell.index, displacement, instant, view.input.history,
                   heating_of(*cell.placed_body, state, instant)})
          .stored;
      };
      const double at_end = stored(view.displacement, state.instant);
      terms.work += at_end - terms.stored + stored(view.start, state.step->load_instant) -
                    stored(view.start, state.step->start.instant);
      terms.stored = at_end;
      return terms;
    }
  } // namespace

  EnergyTerms
  energy_of(const Contributors &contributors, const State &state)
  {
    EnergyTerms sum;
    for (const PlacedCell &cell : contributors.cells)
      sum += energy_of_cell(cell, state);

    Constraint::State own;
    Constraint::Step step;
    own.needs_hessian = false;
    for (const PlacedConstraint &placed : contributors.constraints)
    {
      // Rigid links and ties, and splices, do no work.
      if (placed.role == PlacedConstraint::Role::splice ||
          (placed.layout.follows_time_steps && placed.layout.own_unknowns.empty() &&
           (placed.role == PlacedConstraint::Role::link ||
            placed.role == PlacedConstraint::Role::tie)))
        continue;
      state.of_constraint(placed, own, step);
      sum += placed.linearize(own).energy;
    }
    return sum;
  }
} // namespace Tenon::internal
