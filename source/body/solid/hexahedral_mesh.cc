#include <tenon/base/exceptions.h>

#include "body/solid/hexahedral_mesh.h"

#include <deal.II/base/geometry_info.h>
#include <deal.II/grid/grid_tools.h>

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <set>

namespace Tenon::internal
{
  namespace
  {
    using Hexahedron = HexahedralMesh::Hexahedron;

    /// The places on the lattice of Gmsh's corners, edges, faces and centre.
    constexpr std::array<unsigned int, 27> lattice_places = {0,  2,  8, 6,  18, 20, 26, 24, 1,
                                                             3,  9,  5, 11, 7,  17, 15, 19, 21,
                                                             23, 25, 4, 10, 12, 14, 16, 22, 13};

    std::string
    position_text(const dealii::Point<3> &x)
    {
      return fmt::format("({:.6g}, {:.6g}, {:.6g})", x[0], x[1], x[2]);
    }

    /// Fill in the nodes that an element with 8 or 20 of the 27 lacks, by transfinite
    /// interpolation.
    void
    complete_lattice(std::array<dealii::Point<3>, 27> &lattice, const std::size_t n_given)
    {
      for (std::size_t k = n_given; k < 27; ++k)
      {
        const unsigned int place = lattice_places[k];
        std::vector<std::pair<unsigned int, double>> terms = {{place, -1.}};
        for (const unsigned int stride : {1, 3, 9})
          for (std::size_t i = 0, n = terms.size(); i < n && place / stride % 3 == 1; ++i)
          {
            const auto [from, weight] = terms[i];
            terms.insert(terms.end(), {{from - stride, -weight / 2}, {from + stride, -weight / 2}});
          }
        lattice[place] = {};
        for (std::size_t i = 1; i < terms.size(); ++i)
          lattice[place] += terms[i].second * lattice[terms[i].first];
      }
    }

    /// The smallest and the largest Jacobian determinant near the points of the lattice, by central
    /// differences and up to a positive factor.
    std::pair<double, double>
    jacobian_range(const Hexahedron &cell)
    {
      std::vector<double> values;
      for (unsigned int place = 0; place < 27; ++place)
      {
        const std::array<unsigned int, 3> steps = {place % 3, place / 3 % 3, place / 9};
        const auto reference = dealii::Point<3>(steps[0], steps[1], steps[2]) * 0.49 +
                               dealii::Point<3>(0.01, 0.01, 0.01);
        dealii::Tensor<2, 3> jacobian;
        for (unsigned int d = 0; d < 3; ++d)
          jacobian[d] = cell.position(reference + 0.01 * dealii::Point<3>::unit_vector(d)) -
                        cell.position(reference + -0.01 * dealii::Point<3>::unit_vector(d));
        values.push_back(determinant(jacobian));
      }
      return {std::ranges::min(values), std::ranges::max(values)};
    }

    /// Mirror the cell if its volume is negative. Throws an InputError if the Jacobian changes its
    /// sign.
    void
    orient(Hexahedron &cell)
    {
      const auto [smallest, largest] = jacobian_range(cell);
      if (!(smallest * largest > 0))
        throw InputError(fmt::format("the hexahedron around {} is flat or crosses itself.",
                                     position_text(cell.lattice[13])));
      if (smallest > 0)
        return;
      std::swap_ranges(cell.vertices.begin(), cell.vertices.begin() + 4, cell.vertices.begin() + 4);
      std::swap_ranges(cell.lattice.begin(), cell.lattice.begin() + 9, cell.lattice.begin() + 18);
    }

    /// Turn the reference cube so that the vertices come in this order.
    void
    turn(Hexahedron &cell, const std::vector<unsigned int> &vertices)
    {
      const auto old_place = [&](const unsigned int v)
      {
        const auto corner = std::ranges::find(cell.vertices, vertices[v]) - cell.vertices.begin();
        return 2 * (corner % 2) + 6 * (corner / 2 % 2) + 18 * (corner / 4);
      };
      const auto stride = [&](const unsigned int v) { return (old_place(v) - old_place(0)) / 2; };
      const std::array<dealii::Point<3>, 27> old = cell.lattice;
      for (int place = 0; place < 27; ++place)
        cell.lattice[place] = old[old_place(0) + place % 3 * stride(1) + place / 3 % 3 * stride(2) +
                                  place / 9 * stride(4)];
      std::ranges::copy(vertices, cell.vertices.begin());
    }

    /// Turn the cells so that each edge runs the same way in all of them. deal.II tells p4est that
    /// this is so, and if it is not, the ghost cells of a refined mesh can be wrong.
    void
    align_edges(std::vector<Hexahedron> &cells)
    {
      std::vector<dealii::CellData<3>> aligned(cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        aligned[c].vertices.assign(cells[c].vertices.begin(), cells[c].vertices.end());
      dealii::GridTools::consistently_order_cells(aligned);

      std::set<std::pair<unsigned int, unsigned int>> edges;
      for (std::size_t c = 0; c < cells.size(); ++c)
      {
        turn(cells[c], aligned[c].vertices);
        for (unsigned int e = 0; e < 12; ++e)
        {
          const auto end = [&](const unsigned int i)
          { return cells[c].vertices[dealii::GeometryInfo<3>::line_to_cell_vertices(e, i)]; };
          edges.emplace(end(0), end(1));
          if (edges.contains({end(1), end(0)}))
            throw InputError("a closed chain of hexahedra is twisted, so that their edges cannot "
                             "be given directions that agree. Split every hexahedron into eight, "
                             "as Gmsh's RefineMesh does.");
        }
      }
    }
  } // namespace

  dealii::Point<3>
  HexahedralMesh::Hexahedron::position(const dealii::Point<3> &reference) const
  {
    const auto lagrange = [](const double x, const unsigned int i) {
      return i == 0 ? (1 - x) * (1 - 2 * x) : i == 1 ? 4 * x * (1 - x) : x * (2 * x - 1);
    };
    dealii::Point<3> sum = lattice[13];
    for (unsigned int place = 0; place < 27; ++place)
      sum += lagrange(reference[0], place % 3) * lagrange(reference[1], place / 3 % 3) *
             lagrange(reference[2], place / 9) * (lattice[place] - lattice[13]);
    return sum;
  }

  HexahedralMesh::HexahedralMesh(const GmshFile &file)
  {
    std::map<unsigned int, unsigned int> numbers;
    for (const GmshFile::Element &element : file.elements)
    {
      if (element.dimension < 3)
        continue;
      if (element.type != 5 && element.type != 12 && element.type != 17)
        throw InputError(fmt::format("the element {} is no hexahedron. Gmsh turns any mesh into "
                                     "hexahedra with Mesh.SubdivisionAlgorithm = 2.",
                                     element.tag));
      Hexahedron &cell = cells.emplace_back();
      cell.group = element.group;
      is_curved = is_curved || element.nodes.size() > 8;
      for (std::size_t k = 0; k < element.nodes.size(); ++k)
        cell.lattice[lattice_places[k]] = file.nodes[element.nodes[k]];
      complete_lattice(cell.lattice, element.nodes.size());
      for (unsigned int v = 0; v < 8; ++v)
      {
        // Gmsh numbers the corners of a face around it, and deal.II row by row.
        const unsigned int node = element.nodes[v ^ (v / 2 % 2)];
        if (numbers.try_emplace(node, vertices.size()).second)
          vertices.push_back(file.nodes[node]);
        cell.vertices[v] = numbers[node];
      }
      orient(cell);
    }
    if (cells.empty())
      throw InputError(
        "the mesh has no hexahedra. If there are physical groups, Gmsh saves their elements only.");

    boost::disjoint_sets_with_storage<> pieces(cells.size());
    std::map<std::array<unsigned int, 4>, std::size_t> first_users;
    std::map<std::array<unsigned int, 8>, std::size_t> distinct;
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      std::array<unsigned int, 8> sorted = cells[c].vertices;
      std::ranges::sort(sorted);
      bool overlaps = !distinct.emplace(sorted, c).second;
      for (unsigned int f = 0; f < 6; ++f)
      {
        std::array<unsigned int, 4> face{};
        for (unsigned int v = 0; v < 4; ++v)
          face[v] = cells[c].vertices[dealii::GeometryInfo<3>::face_to_cell_vertices(f, v)];
        std::ranges::sort(face);
        pieces.union_set(c, first_users.try_emplace(face, c).first->second);
        overlaps = ++face_uses[face] > 2 || overlaps;
      }
      if (overlaps)
        throw InputError(
          fmt::format("hexahedra overlap around {}. Is a volume in two physical groups?",
                      position_text(cells[c].lattice[13])));
    }
    for (std::size_t c = 0; c < cells.size(); ++c)
      if (pieces.find_set(c) != pieces.find_set(0UL))
        throw InputError(fmt::format("no chain of common faces joins the hexahedra around {} and "
                                     "{}. A solid must be one piece.",
                                     position_text(cells[0].lattice[13]),
                                     position_text(cells[c].lattice[13])));
    align_edges(cells);

    decltype(faces) by_number;
    for (const GmshFile::Element &element : file.elements)
      if (element.dimension == 2 && !element.group.empty())
      {
        std::array<unsigned int, 4> &face = faces[element.group].emplace_back();
        for (std::size_t v = 0; v < std::min<std::size_t>(4, element.nodes.size()); ++v)
          face[v] = numbers.try_emplace(element.nodes[v], vertices.size()).first->second;
        std::ranges::sort(face);
        by_number[std::to_string(element.group_number)].push_back(face);
      }

    // A group can also be called by its number, unless another group has that number as its name.
    faces.merge(by_number);
  }
} // namespace Tenon::internal
