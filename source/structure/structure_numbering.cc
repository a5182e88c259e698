// The numbers of a Structure's unknowns and rows. Its parts are made in structure.cc.

#include <tenon/base/exceptions.h>

#include "base/threads.h"
#include "structure/structure.h"

#include <deal.II/base/mpi.h>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    double
    scale_of(const Constraint::Quantity quantity, const double length)
    {
      return quantity == Constraint::Quantity::length ? length :
             quantity == Constraint::Quantity::angle  ? 1 :
                                                        unmeasured_scale;
    }

    /// Turn counts that each rank knows some of into the starts of consecutive ranges, and the end.
    std::vector<DofIndex>
    starts_from_counts(std::vector<std::size_t> counts, MPI_Comm communicator)
    {
      counts.push_back(0);
      MPI::max(counts, communicator, counts);
      std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), std::size_t(0));
      if (counts.back() > std::numeric_limits<int>::max() / 2)
        throw InputError(
          fmt::format("The model has {} unknowns, too many for 32-bit indices.", counts.back()));
      return {counts.begin(), counts.end()};
    }
  } // namespace

  void
  Structure::number()
  {
    // The ranges of unknowns: all joints, each body, each constraint.
    const std::size_t n_parts = model.n_parts();
    std::vector<std::size_t> dof_counts(1 + n_parts + n_constraints);
    std::vector<std::size_t> row_counts(n_constraints);
    dof_counts[0] = 6 * model.joints.size();
    for (const PlacedBody &placed : bodies)
      dof_counts[1 + placed.part] = placed.body->n_dofs();
    for (const PlacedConstraint &placed : constraints)
    {
      row_counts[placed.number] = placed.layout.n_equations;
      dof_counts[1 + n_parts + placed.unknowns_of] = placed.layout.own_unknowns.size();
    }
    const std::vector<DofIndex> first_dof = starts_from_counts(dof_counts, communicator);
    const std::vector<DofIndex> first_row = starts_from_counts(row_counts, communicator);

    owned_dofs.set_size(first_dof.back());
    shared_dofs.set_size(first_dof.back());
    shared_dofs.add_range(0, first_dof[1]);
    shared_dofs.add_range(first_dof[1 + n_parts], first_dof.back());

    // A sliding joint may meet another link on one section, whose unknowns cannot then serve both.
    // So nothing of such a member is eliminated ahead of the joints.
    for (unsigned int m = 0; m < geometries.size(); ++m)
      if (!geometries[m].sliding_stations.empty())
        shared_dofs.add_range(first_dof[1 + m], first_dof[2 + m]);

    // Unknowns are owned in ascending order, mostly in long ranges.
    std::array<DofIndex, 2> range = {};
    const auto own = [&](const DofIndex dof, const double scale)
    {
      Assert(dof >= range[1],
             dealii::ExcMessage("The scales must be in the order of the owned unknowns."));
      if (dof != range[1])
        owned_dofs.add_range(std::exchange(range[0], dof), range[1]);
      range[1] = dof + 1;
      scales.push_back(scale);
    };
    for (const unsigned int joint : owned_joints)
      for (unsigned int i = 0; i < 6; ++i)
        own(6 * joint + i, i < 3 ? typical_length : 1);
    for (PlacedBody &placed : bodies)
    {
      placed.first_dof = first_dof[1 + placed.part];
      for (const DofIndex dof : placed.body->locally_owned_dofs())
        own(placed.first_dof + dof, placed.body->dof_scale(dof));
    }

    std::vector<DofIndex> rows;
    for (PlacedConstraint &placed : constraints)
    {
      placed.first_row = first_row[placed.number];
      placed.first_local_row = rows.size();
      for (unsigned int i = 0; i < placed.layout.n_equations; ++i)
        rows.push_back(placed.first_row + i);

      DofIndex dof = first_dof[1 + n_parts + placed.unknowns_of];
      placed.shift_unknowns(placed.part ? first_dof[1 + *placed.part] : 0, dof);
      if (placed.unknowns_of == placed.number)
        for (const Constraint::Quantity quantity : placed.layout.own_unknowns)
          own(dof++, scale_of(quantity, typical_length));
    }
    owned_dofs.add_range(range[0], range[1]);
    scales.shrink_to_fit();
    owned_rows.set_size(first_row.back());
    owned_rows.add_indices(rows.begin(), rows.end());
    for (const dealii::IndexSet *set : {&owned_dofs, &shared_dofs, &owned_rows})
      set->compress();
  }

  void
  Structure::find_relevant_dofs()
  {
    // Most unknowns are owned, so only the others are collected and sorted.
    std::vector<DofIndex> ghosts;
    const auto note = [&](const DofIndex dof)
    {
      if (!owned_dofs.is_element(dof))
        ghosts.push_back(dof);
    };
    cells.reserve(bodies.size());
    for (std::size_t first = 0; PlacedBody & placed : bodies)
      placed.first_cell = std::exchange(first, first + placed.body->n_cells());
    for (const PlacedBody &placed : bodies)
      for (unsigned int c = 0; c < placed.body->n_cells(); ++c)
      {
        std::vector<DofIndex> dofs = placed.body->cell_dofs(c);
        for (DofIndex &dof : dofs)
          note(dof += placed.first_dof);
        cells.push_back({&placed,
                         c,
                         std::move(dofs),
                         {},
                         n_cell_variables,
                         placed.body->n_cell_variables(c),
                         n_history,
                         placed.body->n_cell_history(c)});
        n_cell_variables += cells.back().n_variables;
        n_history += cells.back().n_history;
      }
    for (const PlacedConstraint &placed : constraints)
      for (const PlacedConstraint::Term &term : placed.coordinates.terms)
        note(term.unknown.global);
    std::ranges::sort(ghosts);
    relevant_dofs.set_size(owned_dofs.size());
    relevant_dofs.add_indices(ghosts.begin(), std::unique(ghosts.begin(), ghosts.end()));
    relevant_dofs.add_indices(owned_dofs);
    relevant_dofs.compress();

    for (unsigned int j = 0; j < model.joints.size(); ++j)
      if (relevant_dofs.is_element(6 * j))
        relevant_joints.push_back(j);
    owned_dofs.fill_index_vector(owned_places);
    for (unsigned int &dof : owned_places)
      dof = relevant_dofs.index_within_set(dof);
    for_each_index(cells.size(), 256,
                   [&](const std::size_t c)
                   {
                     cells[c].local_dofs = cells[c].dofs;
                     for (unsigned int &dof : cells[c].local_dofs)
                       dof = relevant_dofs.index_within_set(dof);
                   });
    for_each_index(constraints.size(), 512,
                   [&](const std::size_t c)
                   {
                     for (PlacedConstraint::Term &term : constraints[c].coordinates.terms)
                       term.unknown.local = relevant_dofs.index_within_set(term.unknown.global);
                   });
  }
} // namespace Tenon::internal
