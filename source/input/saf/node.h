#pragma once

#include "input/saf/restraints.h"

namespace Tenon::internal::saf
{
  /// A row of StructuralPointConnection, or a point on a member where the model needs a joint.
  struct Node
  {
    bool
    is_supported() const
    {
      return support != all_free;
    }

    std::string name;
    Location location;
    Vector3 position;

    /// How many members and rigid links it belongs to. Without any, it is no joint of the model.
    unsigned int n_parts = 0;
    bool is_tied = false;
    bool has_moment = false;

    Restraints support = {};

    /// The rows are the axes of the support, if those are not the global ones.
    std::optional<Matrix3> support_axes = {};

    /// The translation and the rotation that the support imposes.
    std::array<Vector3, 2> imposed = {};

    /// Its subsections Load.
    std::vector<Subsection> loads = {};
  };

  /// Add a node that the workbook does not have, on behalf of a @p row. Its name is made unique.
  inline Node &
  add_node(Named<Node> &nodes, std::string name, const Vector3 &position, const Row &row)
  {
    while (nodes.contains(name))
      name += '\'';
    return nodes.add(row, name, {name, row.location(), position});
  }
} // namespace Tenon::internal::saf
