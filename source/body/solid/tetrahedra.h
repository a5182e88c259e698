#pragma once

#include "body/solid/solid_mesh.h"

namespace Tenon::internal
{
  /// A cell from Gmsh's 4 or 10 nodes and its 4 vertices. Throws an InputError if it is flat.
  SolidMesh::Cell tetrahedron_of(std::vector<dealii::Point<3>> nodes,
                                 std::vector<unsigned int> vertices);

  dealii::Point<3> position_in_tetrahedron(const std::vector<dealii::Point<3>> &nodes,
                                           const dealii::Point<3> &reference);

  /// The volume between the corners, over that of the regular tetrahedron with the same mean square
  /// of its edges.
  double shape_quality(const SolidMesh::Cell &tetrahedron);

  /// Gmsh bends edges onto the geometry even if that folds a cell over. Make such edges straight
  /// again.
  void straighten_folded_cells(std::vector<SolidMesh::Cell> &cells);

  /// Split each tetrahedron into eight that follow its curves. The faces are split with them.
  void split_tetrahedra(SolidMesh &mesh);
} // namespace Tenon::internal
