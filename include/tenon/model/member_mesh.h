#pragma once

namespace Tenon
{
  /// The discretization of a member along its axis.
  struct MemberMesh
  {
    /// Return whether two meshes are the same in all fields.
    bool operator==(const MemberMesh &) const = default;

    /// The degree of the splines.
    unsigned int degree;

    /// The number of elements. Inner links and loads may add further ones.
    unsigned int n_elements;

    /// Whether a locking-free beam resists the short waves that its projection of the strains
    /// misses. Tenon sets this once such waves may have made the structure unstable.
    bool is_stabilized = false;
  };
} // namespace Tenon
