#pragma once

#include "analysis/condensed_member.h"

namespace Tenon::internal
{
  /**
   * What of a Structure is condensed on the spot, and what is left for the distributed system.
   * That keeps the structure's order, and so the joints' numbers, but closes the gaps: deal.II's
   * matrices and vectors allow none.
   */
  struct SystemLayout
  {
    SystemLayout(const Structure &structure, bool condense);

    /// From the structure's numbers to the system's, and back.
    DofIndex system_dof(DofIndex dof) const;
    std::vector<DofIndex> system_dofs(std::vector<DofIndex> dofs) const;
    DofIndex system_row(DofIndex row) const;
    DofIndex structure_row(DofIndex row) const;

    std::vector<CondensedMember> condensed;
    /// Over all ranks.
    DofIndex n_condensed_rows = 0;

    std::vector<const PlacedCell *> cells;
    std::vector<const PlacedConstraint *> constraints;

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
    /// Of all ranks, in the structure's numbers.
    dealii::IndexSet remaining_dofs;
    dealii::IndexSet remaining_rows;
  };
} // namespace Tenon::internal
