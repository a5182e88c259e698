#pragma once

#include "base/gmsh_file.h"

#include <array>
#include <map>

namespace Tenon::internal
{
  /// The hexahedra of a Gmsh file, with their named faces. Every rank holds all of it.
  struct HexahedralMesh
  {
    struct Hexahedron
    {
      /// In deal.II's order, with a positive volume. An edge runs the same way in all its cells.
      std::array<unsigned int, 8> vertices;
      /// The map's values on a 3 x 3 x 3 lattice, with the first direction running fastest.
      std::array<dealii::Point<3>, 27> lattice;
      std::string group;

      dealii::Point<3> position(const dealii::Point<3> &reference) const;
    };

    /// Throws an InputError unless the file has one connected piece of proper hexahedra.
    explicit HexahedralMesh(const GmshFile &file);

    std::vector<dealii::Point<3>> vertices;
    std::vector<Hexahedron> cells;
    bool is_curved = false;

    /// For the name and the number of each physical surface, the sorted vertices of its
    /// quadrilaterals.
    std::map<std::string, std::vector<std::array<unsigned int, 4>>> faces;

    /// How many cells have each face.
    std::map<std::array<unsigned int, 4>, unsigned int> face_uses;
  };
} // namespace Tenon::internal
