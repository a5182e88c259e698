#include "body/beam/beam.h"
#include "structure/part_creation.h"
#include "structure/state_transfer.h"

namespace Tenon::internal
{
  namespace
  {
    const Beam &
    beam_of(const PlacedBody &placed)
    {
      return dynamic_cast<const Beam &>(*placed.body);
    }

    /// The sum of a count over a body's cells.
    std::size_t
    sum_over_cells(const Body &body, std::size_t (Body::*count)(unsigned int) const)
    {
      std::size_t n = 0;
      for (unsigned int cell = 0; cell < body.n_cells(); ++cell)
        n += (body.*count)(cell);
      return n;
    }
  } // namespace

  StateTransfer::StateTransfer(std::shared_ptr<const Structure> before, const Structure &after)
    : before(std::move(before))
    , after(&after)
  {
  }

  std::vector<double>
  StateTransfer::operator()(const std::vector<double> &values) const
  {
    // Only its own rank knows a beam's unknowns, and all others keep their order.
    std::vector<double> carried;
    carried.reserve(after->relevant_dofs.n_elements());
    std::vector<Move> moves;
    const double *next = values.data();
    for (std::size_t b = 0; b < before->bodies.size(); ++b)
      if (const PlacedBody &old = before->bodies[b]; old.body != after->bodies[b].body)
      {
        const Beam &beam = beam_of(after->bodies[b]);
        const double *first = &values[before->relevant_dofs.index_within_set(old.first_dof)];
        carried.insert(carried.end(), next, first);
        carried.resize(carried.size() + beam.n_dofs());
        next = first + old.body->n_dofs();
        moves.push_back({b, {first, next}, std::span(carried).last(beam.n_dofs())});
      }
    carried.insert(carried.end(), next, values.data() + values.size());
    AssertDimension(carried.size(), after->relevant_dofs.n_elements());
    carry_out(moves, &Beam::take_values);
    return carried;
  }

  Direction
  StateTransfer::operator()(const Direction &direction) const
  {
    return {(*this)(direction.values), direction.multipliers, direction.load_factor};
  }

  State
  StateTransfer::operator()(const State &state) const
  {
    State carried(*after);
    carried.instant = state.instant;
    carried.loads = state.loads;
    carried.magnification = state.magnification;
    carried.values = (*this)(state.values);
    if (!state.accelerations.empty())
    {
      carried.velocities = (*this)(state.velocities);
      carried.accelerations = (*this)(state.accelerations);
    }
    carried.multipliers = state.multipliers;
    carry_by_cells(state.history, carried.history, &Body::n_cell_history, &Beam::take_history);
    carried.constraint_variables = state.constraint_variables;
    carried.rotations = state.rotations;
    carried.rotation_vectors = state.rotation_vectors;
    if (state.cell_variables.empty())
      return carried.packed();
    carry_by_cells(state.cell_variables, carried.cell_variables, &Body::n_cell_variables,
                   &Beam::take_variables);
    return carried;
  }

  void
  StateTransfer::carry_by_cells(std::span<const double> given,
                                std::span<double> carried,
                                const CellCount count,
                                const Taking take) const
  {
    std::vector<Move> moves;
    for (std::size_t b = 0; b < before->bodies.size(); ++b)
    {
      const PlacedBody &old = before->bodies[b];
      const PlacedBody &now = after->bodies[b];
      const std::size_t n = sum_over_cells(*old.body, count);
      if (old.body == now.body)
        std::ranges::copy(given.first(n), carried.begin());
      else if (n > 0)
        moves.push_back({b, given, carried});
      given = given.subspan(n);
      carried = carried.subspan(sum_over_cells(*now.body, count));
    }
    carry_out(moves, take);
  }

  void
  StateTransfer::carry_out(const std::vector<Move> &moves, const Taking take) const
  {
    for_each_index_where_safe(
      moves.size(),
      [&](const std::size_t k) { return as_linear_beam(after->bodies[moves[k].body]) != nullptr; },
      [&](const std::size_t k)
      {
        const auto &[b, given, carried] = moves[k];
        (beam_of(after->bodies[b]).*take)(beam_of(before->bodies[b]), given, carried);
      });
  }

  bool
  StateTransfer::moves_history() const
  {
    bool moves = false;
    for (std::size_t b = 0; b < before->bodies.size(); ++b)
      moves = moves || (before->bodies[b].body != after->bodies[b].body &&
                        beam_of(before->bodies[b]).follows_yielding());
    return after->can_yield && dealii::Utilities::MPI::logical_or(moves, after->communicator);
  }
} // namespace Tenon::internal
