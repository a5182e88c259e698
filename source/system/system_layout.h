#pragma once

#include "system/member_parts.h"

namespace Tenon::internal
{
  /**
   * What of a Structure is condensed on the spot, and what is left for the distributed system.
   * The system keeps the structure's order, and so the joints' numbers, but closes the gaps:
   * deal.II's matrices and vectors allow none.
   */
  struct SystemLayout
  {
    SystemLayout(const Structure &structure, bool condense);

    /// From the structure's numbers to the system's, and back.
    DofIndex system_dof(DofIndex dof) const;
    std::vector<DofIndex> system_dofs(std::vector<DofIndex> dofs) const;
    DofIndex system_row(DofIndex row) const;
    DofIndex structure_row(DofIndex row) const;

    std::vector<MemberParts> condensed;
    /// The constraint equations of the condensed members of all ranks.
    DofIndex n_condensed_rows = 0;

    /// The cells and constraints that are not condensed.
    std::vector<Contributors> remaining;

    /// In the system's numbers.
    dealii::IndexSet owned_dofs;
    dealii::IndexSet relevant_dofs;
    dealii::IndexSet owned_rows;

    /// For the elements of those three, their places in the structure's sets of the same name.
    std::vector<unsigned int> owned_places;
    std::vector<unsigned int> relevant_places;
    std::vector<unsigned int> row_places;

    /// The owned ones of Structure::shared_dofs.
    dealii::IndexSet shared_dofs;

  private:
    /// What remains on any rank, in the structure's numbers.
    dealii::IndexSet remaining_dofs;
    dealii::IndexSet remaining_rows;
  };
} // namespace Tenon::internal
