#pragma once

#include "analysis/condensed_member.h"

namespace Tenon::internal
{
  /// What of a Structure is condensed on the spot, and what is left for the distributed system.
  struct SystemLayout
  {
    SystemLayout(const Structure &structure, bool condense);

    std::vector<CondensedMember> condensed;
    /// Over all ranks.
    DofIndex n_condensed_rows = 0;

    std::vector<const PlacedCell *> cells;
    std::vector<const PlacedConstraint *> constraints;
    dealii::IndexSet owned_dofs;
    dealii::IndexSet relevant_dofs;
    dealii::IndexSet owned_rows;

    /// For the elements of those three, their places in the structure's sets of the same name.
    std::vector<unsigned int> owned_places;
    std::vector<unsigned int> relevant_places;
    std::vector<unsigned int> row_places;
  };
} // namespace Tenon::internal
