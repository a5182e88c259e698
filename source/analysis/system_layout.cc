#include "analysis/system_layout.h"

namespace Tenon::internal
{
  namespace
  {
    void
    select_remaining(const dealii::IndexSet &all,
                     const std::function<bool(unsigned int)> &is_condensed,
                     dealii::IndexSet &remaining,
                     std::vector<unsigned int> &places)
    {
      std::vector<DofIndex> indices;
      all.fill_index_vector(indices);
      for (unsigned int place = 0; place < indices.size(); ++place)
        if (!is_condensed(place))
        {
          indices[places.size()] = indices[place];
          places.push_back(place);
        }
      indices.resize(places.size());
      remaining.set_size(all.size());
      remaining.add_indices(indices.begin(), indices.end());
      remaining.compress();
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
    select_remaining(
      structure.owned_dofs,
      [&](const unsigned int i) { return is_condensed_dof[structure.owned_places[i]]; }, owned_dofs,
      owned_places);
    select_remaining(
      structure.relevant_dofs, [&](const unsigned int i) { return is_condensed_dof[i]; },
      relevant_dofs, relevant_places);
    select_remaining(
      structure.owned_rows, [&](const unsigned int i) { return is_condensed_row[i]; }, owned_rows,
      row_places);
  }
} // namespace Tenon::internal
