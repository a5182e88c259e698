#pragma once

#include <tenon/path/path_point.h>

#include "path/equilibrium_path.h"

namespace Tenon
{
  /// A Trial, with what it takes to keep a user from misusing it.
  struct PathPoint::Implementation
  {
    /// Throws an Error if the path has changed its meshes since, and no MeshChange is left.
    std::shared_ptr<const internal::Structure> structure() const;

    internal::Trial trial;
    std::weak_ptr<const internal::Structure> made_on;
    bool is_solved = false;

    /// The plane in which it was solved, to solve it again on other meshes.
    std::optional<Direction> normal = {};
  };

  /// A StateTransfer, with the structures that it connects.
  struct MeshChange::Implementation
  {
    internal::StateTransfer transfer;
    std::weak_ptr<const internal::Structure> before;
    std::shared_ptr<const internal::Structure> after;
  };

  namespace internal
  {
    [[noreturn]] void refuse_other_meshes();

    /// Throw an Error on all ranks unless a direction has the sizes of a structure.
    void require_fit(const Direction &direction, const Structure &structure);
  } // namespace internal
} // namespace Tenon
