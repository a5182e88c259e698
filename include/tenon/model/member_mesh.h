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

    /// Whether a beam keeps the history of its materials. Tenon sets this before the beam yields,
    /// and until then treats it as elastic.
    bool follows_yielding = false;
  };
} // namespace Tenon
