#include <tenon/base/exceptions.h>

#include "body/solid/hexahedra.h"
#include "body/solid/tetrahedra.h"

#include <deal.II/grid/reference_cell.h>

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <set>

namespace Tenon::internal
{
  namespace
  {
    /// The sorted vertices of each of a cell's faces.
    std::vector<SolidMesh::Facet>
    facets_of(const SolidMesh::Cell &cell)
    {
      const dealii::ReferenceCell shape =
        dealii::ReferenceCell::n_vertices_to_type(3, cell.vertices.size());
      std::vector<SolidMesh::Facet> facets;
      for (const unsigned int f : shape.face_indices())
      {
        std::vector<unsigned int> vertices;
        for (const unsigned int v : shape.face_reference_cell(f).vertex_indices())
          vertices.push_back(cell.vertices[shape.face_to_cell_vertices(f, v, 1)]);
        facets.push_back(SolidMesh::facet_of(vertices));
      }
      return facets;
    }

    std::string
    place_of_cell(const SolidMesh::Cell &cell)
    {
      const double middle = cell.is_tetrahedron() ? 0.25 : 0.5;
      return position_text(cell.position({middle, middle, middle}));
    }

    /// The box around a face.
    std::string
    describe_face(const std::vector<dealii::Point<3>> &vertices,
                  const std::vector<SolidMesh::Facet> &facets)
    {
      dealii::Point<3> low = vertices[facets[0][0]];
      dealii::Point<3> high = low;
      for (const SolidMesh::Facet &facet : facets)
        for (const unsigned int v : facet)
          for (unsigned int d = 0; d < 3 && v != SolidMesh::no_vertex; ++d)
          {
            low[d] = std::min(low[d], vertices[v][d]);
            high[d] = std::max(high[d], vertices[v][d]);
          }

      // Round-off in a drawing would otherwise show as tiny coordinates.
      const double unit = std::pow(10., std::floor(std::log10(high.distance(low))) - 6);
      const auto rounded = [unit](dealii::Point<3> x)
      {
        for (unsigned int d = 0; d < 3; ++d)
          x[d] = unit * std::round(x[d] / unit) + 0.;
        return position_text(x);
      };
      return fmt::format("from {} to {}", rounded(low), rounded(high));
    }
  } // namespace

  std::string
  position_text(const dealii::Point<3> &x)
  {
    return fmt::format("({:.6g}, {:.6g}, {:.6g})", x[0], x[1], x[2]);
  }

  dealii::Point<3>
  SolidMesh::Cell::position(const dealii::Point<3> &reference) const
  {
    return is_tetrahedron() ? position_in_tetrahedron(nodes, reference) :
                              position_in_hexahedron(nodes, reference);
  }

  SolidMesh::Facet
  SolidMesh::facet_of(std::vector<unsigned int> vertices)
  {
    vertices.resize(4, no_vertex);
    std::ranges::sort(vertices);
    return {vertices[0], vertices[1], vertices[2], vertices[3]};
  }

  SolidMesh::SolidMesh(const GmshFile &file, const double scale)
  {
    std::map<unsigned int, unsigned int> numbers;
    for (const GmshFile::Element &element : file.elements)
    {
      if (element.dimension < 3)
        continue;
      const bool is_tetrahedron = element.type == 4 || element.type == 11;
      if ((!is_tetrahedron && element.nodes.size() < 8) ||
          (!cells.empty() && cells[0].is_tetrahedron() != is_tetrahedron))
        throw InputError(fmt::format(
          "the element {} does not fit: a solid is of tetrahedra alone, or of hexahedra alone.",
          element.tag));
      std::vector<dealii::Point<3>> nodes;
      std::vector<unsigned int> corners;
      for (const unsigned int node : element.nodes)
      {
        nodes.push_back(scale * file.nodes[node]);
        if (nodes.size() > (is_tetrahedron ? 4 : 8))
          continue;
        if (numbers.try_emplace(node, vertices.size()).second)
          vertices.push_back(nodes.back());
        corners.push_back(numbers[node]);
      }
      is_curved = is_curved || nodes.size() > corners.size();
      cells.push_back(is_tetrahedron ? tetrahedron_of(nodes, corners) :
                                       hexahedron_of(nodes, corners));
      cells.back().group = element.group;
    }
    if (cells.empty())
      throw InputError("the mesh has no tetrahedra or hexahedra. If there are physical groups, "
                       "Gmsh saves their elements only.");
    require_one_piece();
    if (!cells[0].is_tetrahedron())
      align_edges(cells);
    else if (is_curved)
      straighten_folded_cells(cells);
    find_faces(file, numbers);
  }

  void
  SolidMesh::require_one_piece()
  {
    boost::disjoint_sets_with_storage<> pieces(cells.size());
    std::map<Facet, std::size_t> first_users;
    std::set<std::vector<unsigned int>> distinct;
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      std::vector<unsigned int> sorted = cells[c].vertices;
      std::ranges::sort(sorted);
      bool overlaps = !distinct.insert(sorted).second;
      for (const Facet &facet : facets_of(cells[c]))
      {
        pieces.union_set(c, first_users.try_emplace(facet, c).first->second);
        overlaps = ++facet_uses[facet] > 2 || overlaps;
      }
      if (overlaps)
        throw InputError(fmt::format("cells overlap around {}. Is a volume in two physical groups?",
                                     place_of_cell(cells[c])));
    }
    for (std::size_t c = 0; c < cells.size(); ++c)
      if (pieces.find_set(c) != pieces.find_set(0UL))
        throw InputError(fmt::format(
          "no chain of common faces joins the cells around {} and {}. A solid must be one piece.",
          place_of_cell(cells[0]), place_of_cell(cells[c])));
  }

  void
  SolidMesh::find_faces(const GmshFile &file,
                        const std::map<unsigned int, unsigned int> &vertex_numbers)
  {
    const bool has_groups =
      std::ranges::any_of(file.elements, [](const GmshFile::Element &element)
                          { return element.dimension == 2 && !element.group.empty(); });
    decltype(faces) by_number;
    for (const GmshFile::Element &element : file.elements)
    {
      const long number = has_groups ? element.group_number : element.entity;
      if (element.dimension != 2 || number == 0)
        continue;
      const std::size_t n_corners = element.nodes.size() == 3 || element.nodes.size() == 6 ? 3 : 4;
      std::vector<unsigned int> corners;
      for (const unsigned int node : std::span(element.nodes).first(n_corners))
        if (const auto found = vertex_numbers.find(node); found != vertex_numbers.end())
          corners.push_back(found->second);
      const Facet facet = facet_of(corners.size() == n_corners ? corners : decltype(corners)());
      by_number[std::to_string(number)].push_back(facet);
      if (has_groups)
        faces[element.group].push_back(facet);
      face_names[number] = has_groups ? element.group : std::to_string(number);
    }

    // A group can also be called by its number, unless another group has that number as its name.
    faces.merge(by_number);
  }

  std::string
  SolidMesh::description() const
  {
    std::string text =
      fmt::format("{} {}", cells.size(), cells[0].is_tetrahedron() ? "tetrahedra" : "hexahedra");
    if (cells[0].is_tetrahedron())
    {
      const auto worst = std::ranges::min_element(cells, {}, shape_quality);
      text += fmt::format(". The flattest is at {}, and has {:.2g} of a regular one's volume",
                          place_of_cell(*worst), shape_quality(*worst));
    }
    text += '.';
    for (const auto &[number, name] : face_names)
      if (const std::vector<Facet> &facets = faces.at(name); facets[0][0] != no_vertex)
        text += fmt::format("\n  Face {}: {}", name, describe_face(vertices, facets));
    return text;
  }
} // namespace Tenon::internal
