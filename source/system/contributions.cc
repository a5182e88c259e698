#include "base/signal_shield.h"
#include "structure/masses.h"
#include "system/contributions.h"
#include "system/distributed_sink.h"
#include "system/member_sink.h"

#include <deal.II/base/work_stream.h>

namespace Tenon::internal
{
  namespace
  {
    /// Fewer cells than this are not worth handing to other threads.
    constexpr std::size_t fewest_threaded_cells = 16;

  } // namespace

  bool
  involves_masses(const State &state)
  {
    return state.instant.acceleration_factor != 0 || !state.accelerations.empty() ||
           state.discretization().model.spin.norm() > 0;
  }

  std::span<double>
  Contributors::variables_in(State &state) const
  {
    if (cells.empty())
      return {};
    const std::size_t first = cells.front().first_variable;
    return std::span(state.cell_variables)
      .subspan(first, cells.back().first_variable + cells.back().n_variables - first);
  }

  template <typename Sink>
  void
  add_contributions(const Contributors &contributors,
                    const State &state,
                    const std::span<double> variables,
                    Sink &sink)
  {
    const std::span<const PlacedCell> cells = contributors.cells;
    const auto evaluate = [&](const PlacedCell *cell, std::any &scratch, CellResponse &response)
    {
      state.evaluate(
        *cell, variables.subspan(cell->first_variable - cells[0].first_variable, cell->n_variables),
        sink.wants_tangent(), scratch, response);
      if (involves_masses(state))
        state.discretization().masses().add_inertia(state, *cell, response.system);
    };
    const auto add = [&](const CellResponse &response)
    { sink.add_cell(*response.cell, response.system); };

    // Condensed members are spread over the threads as wholes.
    if (std::is_same_v<Sink, DistributedSink> && cells.size() >= fewest_threaded_cells)
    {
      const SignalShield shield;
      dealii::WorkStream::run(cells.data(), cells.data() + cells.size(), evaluate, add, std::any(),
                              CellResponse(), 2 * dealii::MultithreadInfo::n_threads(), 2);
    }
    else
      for (const PlacedCell &cell : cells)
      {
        evaluate(&cell, sink.storage.scratch, sink.storage.response);
        add(sink.storage.response);
      }

    for (const PlacedConstraint &placed : contributors.constraints)
    {
      state.of_constraint(placed, sink.storage.constraint, sink.storage.step);
      sink.storage.constraint.needs_hessian = sink.wants_tangent();
      add_constraint(placed, sink.storage.constraint, sink);
    }
  }

  template void
  add_contributions(const Contributors &, const State &, std::span<double>, DistributedSink &);
  template void
  add_contributions(const Contributors &, const State &, std::span<double>, MemberSink &);
} // namespace Tenon::internal
