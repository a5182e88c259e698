#include "base/collective.h"
#include "structure/section_load.h"
#include "system/condensed_member.h"
#include "system/system_layout.h"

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

    /// Whether a member's links have symmetric tangents and cannot be redundant. Two links on one
    /// section may be, which only the general solver finds out.
    bool
    are_plain(const std::span<const PlacedConstraint> links, const std::vector<double> &stations)
    {
      for (std::size_t i = 0; i < links.size(); ++i)
      {
        if (links[i].layout.is_path_dependent || links[i].layout.has_gaps ||
            links[i].layout.n_joints != 1)
          return false;
        for (std::size_t j = 0; j < i; ++j)
          if (std::abs(stations[i] - stations[j]) <= 1e-6 * stations[1])
            return false;
      }
      return true;
    }

    /// This rank's members that are small, and have symmetric tangents.
    std::vector<MemberParts>
    find_condensable(const Structure &structure)
    {
      std::multimap<unsigned int, const PlacedConstraint *> splices;
      for (const PlacedConstraint &placed : structure.constraints)
        if (placed.role == PlacedConstraint::Role::splice)
          splices.emplace(placed.part.value(), &placed);

      std::vector<MemberParts> found;
      auto cell = structure.cells.begin();
      for (const PlacedBody &placed : structure.member_bodies())
      {
        const std::span<const PlacedCell> cells(cell, placed.body->n_cells());
        cell += placed.body->n_cells();
        const Member &member = structure.model.members[placed.part];
        const std::size_t n_links = 2 + member.inner_links.size();
        if (member.body_type().is_distributed() || member.foundation.exists() ||
            !structure.geometries[placed.part].sliding_stations.empty() ||
            placed.body->n_dofs() > CondensedMember::most_dofs ||
            n_links > CondensedMember::most_links ||
            !std::ranges::all_of(member.loads, SectionLoad::is_dead))
          continue;

        const std::span<const PlacedConstraint> links(
          std::ranges::lower_bound(structure.constraints, structure.first_links[placed.part], {},
                                   &PlacedConstraint::number),
          n_links);
        MemberParts parts{{cells, links}};
        bool is_plain = are_plain(links, structure.geometries[placed.part].stations);
        for (auto [splice, last] = splices.equal_range(placed.part); splice != last; ++splice)
        {
          // A splice at the start holds the first node. With a full clamp there, the two together
          // would constrain the shared unknowns.
          const std::size_t end = splice->second->coordinates[0][0].unknown.global <
                                      placed.first_dof + placed.body->n_dofs() / 2 ?
                                    0 :
                                    1;
          parts.splices[end] = splice->second;
          is_plain = is_plain && !(end == 0 ? member.from : member.to).link_type().holds_warping();
        }
        if (is_plain)
          found.push_back(parts);
      }
      return found;
    }

    /// The longest stretches of items that remain.
    template <typename Item>
    std::vector<std::span<const Item>>
    stretches_of(const std::vector<Item> &items, const auto &remains)
    {
      std::vector<std::span<const Item>> stretches;
      for (auto end = items.begin(); end != items.end();)
      {
        const auto start = std::find_if(end, items.end(), remains);
        end = std::find_if_not(start, items.end(), remains);
        if (start != end)
          stretches.emplace_back(start, end);
      }
      return stretches;
    }
  } // namespace

  SystemLayout::SystemLayout(const Structure &structure, const bool condense)
    : condensed(condense ? find_condensable(structure) : std::vector<MemberParts>())
  {
    std::vector<bool> is_condensed_part(structure.model.n_parts());
    std::vector<bool> is_condensed_dof(structure.relevant_dofs.n_elements());
    std::vector<bool> is_condensed_row(structure.owned_rows.n_elements());
    for (const MemberParts &member : condensed)
    {
      is_condensed_part[member.placed().part] = true;
      for (const PlacedCell &cell : member.own.cells)
        for (const unsigned int dof : cell.local_dofs)
          is_condensed_dof[dof] = true;
      for (const PlacedConstraint &link : member.own.constraints)
        for (std::size_t k = 0; k < link.layout.own_unknowns.size(); ++k)
          is_condensed_dof[link.own_unknown(k).local] = true;
    }
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.part && is_condensed_part[*placed.part])
      {
        std::fill_n(is_condensed_row.begin() + placed.first_local_row, placed.layout.n_equations,
                    true);
        n_condensed_rows += placed.layout.n_equations;
      }
    n_condensed_rows = dealii::Utilities::MPI::sum(n_condensed_rows, structure.communicator);

    for (const auto cells : stretches_of(structure.cells, [&](const PlacedCell &cell)
                                         { return !is_condensed_part[cell.placed_body->part]; }))
      remaining.push_back({cells, {}});
    for (const auto constraints :
         stretches_of(structure.constraints, [&](const PlacedConstraint &placed)
                      { return !placed.part || !is_condensed_part[*placed.part]; }))
      remaining.push_back({{}, constraints});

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
    Assert(remaining_dofs.is_element(dof), dealii::ExcMessage("This unknown is condensed."));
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
