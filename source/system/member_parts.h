#pragma once

#include "system/contributions.h"

namespace Tenon::internal
{
  /// A member with all constraints that touch it.
  struct MemberParts
  {
    const PlacedBody &
    placed() const
    {
      return *own.cells[0].placed_body;
    }

    /// The unknowns that it shares with others: six for the joint of each link, then those of each
    /// splice. They come in triples that follow each other.
    std::vector<Unknown> interface() const;
    std::vector<DofIndex> interface_dofs() const;

    /// Its cells and its links, each of which has one joint.
    Contributors own;

    /// The ties by which its warping runs on at its start and at its end. Either may be null.
    std::array<const PlacedConstraint *, 2> splices = {};
  };

  /// What eliminating a member gives on its interface.
  struct CondensedBlock
  {
    /// The stiffness, row by row, and then the forces. The array belongs to the caller.
    double *entries;

    /// The number of ways in which the member is unstable between fixed joints.
    unsigned int n_negative_pivots = 0;
    bool is_singular = false;
  };
} // namespace Tenon::internal
