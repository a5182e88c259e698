#pragma once

#include "body/solid/solid_mesh.h"

namespace Tenon::internal
{
  /// A cell from Gmsh's 8, 20 or 27 nodes and its 8 vertices. Throws an InputError if it is flat or
  /// crosses itself.
  SolidMesh::Cell hexahedron_of(const std::vector<dealii::Point<3>> &nodes,
                                const std::vector<unsigned int> &vertices);

  dealii::Point<3> position_in_hexahedron(const std::vector<dealii::Point<3>> &lattice,
                                          const dealii::Point<3> &reference);

  /// Turn the cells so that each edge runs the same way in all of them. deal.II tells p4est that
  /// this is so, and if it is not, the ghost cells of a refined mesh can be wrong.
  void align_edges(std::vector<SolidMesh::Cell> &cells);
} // namespace Tenon::internal
