#pragma once

#include "base/dense.h"
#include "system/member_parts.h"

namespace Tenon::internal
{
  /**
   * The null space of a link without releases at the end of a beam, in closed form.
   *
   * Seen in the section's directions as the joint has turned them, such a link is linear: the end
   * node's vectors may leave their rigid places only by combinations of some fixed free shapes. A
   * partial clamp has three, in which the section stretches and shears in its plane, and a full
   * clamp has none. The shapes are the same for all ends with one section and one type of link.
   */
  struct RigidEnd
  {
    /// Whether the link at the start (0) or the end (1) of a member is of this kind.
    static bool describes(const Structure &structure, const MemberParts &parts, unsigned int end);

    RigidEnd(const Structure &structure, const MemberParts &parts, unsigned int end);

    /// The triples of unknowns for the free shapes. The last may be filled up with dummies.
    unsigned int
    n_free_triples() const
    {
      return (free_shapes.rows() + 2) / 3;
    }

    /// The modes that turn with the joint. Any further ones follow a splice.
    unsigned int n_turning_modes;

    /// A row for each free shape, with three columns for each turning mode.
    RowMajorMatrix free_shapes;

    /// The rows that take the amplitudes of the free shapes from any departure of the end node.
    RowMajorMatrix amplitudes;

    /// From the forces that the link must balance to its multipliers. The first of those are the
    /// components of vectors.
    RowMajorMatrix multipliers;
    unsigned int n_vector_equations;

    /// WarpingTie::combination, or empty.
    RowMajorMatrix splice;
  };
} // namespace Tenon::internal
