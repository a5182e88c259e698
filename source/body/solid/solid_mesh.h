#pragma once

#include "base/gmsh_file.h"

#include <array>
#include <map>

namespace Tenon::internal
{
  /// The hexahedra or the tetrahedra of a solid, with their named faces. Every rank holds all of
  /// it.
  struct SolidMesh
  {
    struct Cell
    {
      bool
      is_tetrahedron() const
      {
        return vertices.size() == 4;
      }

      /// The quadratic map from deal.II's reference cell.
      dealii::Point<3> position(const dealii::Point<3> &reference) const;

      /// In deal.II's order, with a positive volume. Among hexahedra, an edge runs the same way in
      /// all its cells.
      std::vector<unsigned int> vertices;

      /// A hexahedron has a 3 x 3 x 3 lattice, with the first direction running fastest. A
      /// tetrahedron has its corners, then the middles of its edges in deal.II's order.
      std::vector<dealii::Point<3>> nodes;
      std::string group;
    };

    /// The sorted vertices of a cell's face. A triangle's last is no_vertex.
    using Facet = std::array<unsigned int, 4>;
    static constexpr unsigned int no_vertex = dealii::numbers::invalid_unsigned_int;
    static Facet facet_of(std::vector<unsigned int> vertices);

    /// Throws an InputError unless the file has one connected piece of proper cells of one kind.
    SolidMesh(const GmshFile &file, double scale);

    /// A line on the cells, and one for each face.
    std::string description() const;

    std::vector<dealii::Point<3>> vertices;
    std::vector<Cell> cells;
    bool is_curved = false;

    /// The facets of each physical surface, by its name and by its number. A file without any has
    /// those of its geometric surfaces, by number.
    std::map<std::string, std::vector<Facet>> faces;

    /// How many cells have each facet.
    std::map<Facet, unsigned int> facet_uses;

    /// One name of each face, in the order of their numbers.
    std::map<long, std::string> face_names;

  private:
    void require_one_piece();
    void find_faces(const GmshFile &file,
                    const std::map<unsigned int, unsigned int> &vertex_numbers);
  };

  std::string position_text(const dealii::Point<3> &x);
} // namespace Tenon::internal
