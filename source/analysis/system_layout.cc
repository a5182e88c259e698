#include "analysis/system_layout.h"
#include "base/collective.h"

namespace Tenon::internal
{
  namespace
  {
    using Test = std::function<bool(unsigned int)>;

    /// All indices but those that their owners condense, as told by their places. Collective.
    dealii::IndexSet
    remaining_anywhere(const dealii::IndexSet &owned,
                       const Test &is_condensed,
                       MPI_Comm communicator)
    {
      std::vector<std::array<DofIndex, 2>> gaps;
      unsigned int place = 0;
      for (const DofIndex index : owned)
        if (is_condensed(place++))
        {
          if (gaps.empty() || gaps.back()[1] != index)
            gaps.push_back({index, index});
          ++gaps.back()[1];
        }
      gaps = concatenate(communicator, gaps);
      std::ranges::sort(gaps);
      gaps.push_back({owned.size(), owned.size()});

      dealii::IndexSet remaining(owned.size());
      DofIndex next = 0;
      for (const auto &[start, end] : gaps)
        remaining.add_range(std::exchange(next, end), start);
      remaining.compress();
      return remaining;
    }

    /// The elements of @p local that are in @p remaining, by their numbers within that.
    void
    select_remaining(const dealii::IndexSet &local,
                     const dealii::IndexSet &remaining,
                     dealii::IndexSet &selected,
                     std::vector<unsigned int> &places)
    {
      std::vector<DofIndex> indices;
      unsigned int place = 0;
      for (const DofIndex index : local)
      {
        if (remaining.is_element(index))
        {
          indices.push_back(remaining.index_within_set(index));
          places.push_back(place);
        }
        ++place;
      }
      selected.set_size(remaining.n_elements());
      selected.add_indices(indices.begin(), indices.end());
      selected.compress();
    }
  } // namespace

  SystemLayout::SystemLayout(const Structure &structure, const bool condense)
    : condensed(condense ? CondensedMember::find_all(structure) : std::vector<CondensedMember>())
  {
    std::vector<bool> is_condensed_part(structure.model.n_parts());
    std::vector<bool> is_condensed_dof(structure.relevant_dofs.n_elements());
    std::vector<bool> is_condensed_row(structure.owned_rows.n_elements());
    for (const CondensedMember &member : condensed)
    {
      is_condensed_part[member.cells[0].placed_body->part] = true;
      for (const PlacedCell &cell : member.cells)
        for (const unsigned int dof : cell.local_dofs)
          is_condensed_dof[dof] = true;
      for (const PlacedConstraint &link : member.links)
      {
        std::fill_n(is_condensed_row.begin() + link.first_local_row, link.layout.n_equations, true);
        n_condensed_rows += link.layout.n_equations;
        for (std::size_t k = 0; k < link.layout.own_unknowns.size(); ++k)
          is_condensed_dof[link.own_unknown(k).local] = true;
      }
    }
    n_condensed_rows = dealii::Utilities::MPI::sum(n_condensed_rows, structure.communicator);

    for (const PlacedCell &cell : structure.cells)
      if (!is_condensed_part[cell.placed_body->part])
        cells.push_back(&cell);
    for (const PlacedConstraint &placed : structure.constraints)
      if (!placed.part || !is_condensed_part[*placed.part])
        constraints.push_back(&placed);

    remaining_dofs = remaining_anywhere(
      structure.owned_dofs,
      [&](const unsigned int i) { return is_condensed_dof[structure.owned_places[i]]; },
      structure.communicator);
    remaining_rows = remaining_anywhere(
      structure.owned_rows, [&](const unsigned int i) { return is_condensed_row[i]; },
      structure.communicator);
    select_remaining(structure.owned_dofs, remaining_dofs, owned_dofs, owned_places);
    select_remaining(structure.relevant_dofs, remaining_dofs, relevant_dofs, relevant_places);
    select_remaining(structure.owned_rows, remaining_rows, owned_rows, row_places);
    std::vector<unsigned int> shared_places;
    select_remaining(structure.shared_dofs & structure.owned_dofs, remaining_dofs, shared_dofs,
                     shared_places);
  }

  DofIndex
  SystemLayout::system_dof(const DofIndex dof) const
  {
    return remaining_dofs.index_within_set(dof);
  }

  std::vector<DofIndex>
  SystemLayout::system_dofs(std::vector<DofIndex> dofs) const
  {
    for (DofIndex &dof : dofs)
      dof = system_dof(dof);
    return dofs;
  }

  DofIndex
  SystemLayout::system_row(const DofIndex row) const
  {
    return remaining_rows.index_within_set(row);
  }

  DofIndex
  SystemLayout::structure_row(const DofIndex row) const
  {
    return remaining_rows.nth_index_in_set(row);
  }
} // namespace Tenon::internal
