// The numbers of a Structure's unknowns and rows. Its parts are made in structure.cc.

#include <tenon/base/exceptions.h>

#include "analysis/structure.h"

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
    std::vector<DofIndex> owned;
    const auto own = [&](const DofIndex dof, const double scale)
    {
      owned.push_back(dof);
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
      number_coordinates(placed, dof);
      if (placed.unknowns_of == placed.number)
        for (const Constraint::Quantity quantity : placed.layout.own_unknowns)
          own(dof++, scale_of(quantity, typical_length));
    }
    owned_dofs.add_indices(owned.begin(), owned.end());
    owned_rows.set_size(first_row.back());
    owned_rows.add_indices(rows.begin(), rows.end());
    for (const dealii::IndexSet *set : {&owned_dofs, &shared_dofs, &owned_rows})
      set->compress();
  }

  void
  Structure::number_coordinates(PlacedConstraint &placed, DofIndex first_own) const
  {
    auto &[terms, ends] = placed.coordinates;
    const auto add_plain = [&placed](const DofIndex dof)
    {
      placed.coordinates.terms.push_back({{dof}, 1});
      placed.coordinates.ends.push_back(placed.coordinates.terms.size());
    };
    const Constraint::Layout &layout = placed.layout;
    ends.reserve(6 * layout.joints.size() + 3 * layout.body_vectors.size() +
                 layout.own_unknowns.size());
    terms.reserve(ends.capacity());
    for (const unsigned int joint : layout.joints)
      for (unsigned int i = 0; i < 6; ++i)
        add_plain(6 * joint + i);
    const DofIndex first = placed.part ? body_of(*placed.part).first_dof : 0;
    for (const Constraint::BodyVector &vector : layout.body_vectors)
      for (unsigned int d = 0; d < 3; ++d)
      {
        for (const auto &[dofs, weight] : vector)
          if (dofs[d] != no_dof)
            terms.push_back({{first + dofs[d]}, weight});
        ends.push_back(terms.size());
      }
    for (std::size_t i = 0; i < layout.own_unknowns.size(); ++i)
      add_plain(first_own++);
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
    for (const PlacedBody &placed : bodies)
      for (unsigned int c = 0; c < placed.body->n_cells(); ++c)
      {
        std::vector<DofIndex> dofs = placed.body->cell_dofs(c);
        for (DofIndex &dof : dofs)
          note(dof += placed.first_dof);
        cells.push_back(
          {&placed, c, std::move(dofs), {}, n_cell_variables, placed.body->n_cell_variables(c)});
        n_cell_variables += cells.back().n_variables;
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
    for (PlacedCell &cell : cells)
    {
      cell.local_dofs = cell.dofs;
      for (unsigned int &dof : cell.local_dofs)
        dof = relevant_dofs.index_within_set(dof);
    }
    for (PlacedConstraint &placed : constraints)
      for (PlacedConstraint::Term &term : placed.coordinates.terms)
        term.unknown.local = relevant_dofs.index_within_set(term.unknown.global);
  }
} // namespace Tenon::internal
