#include <tenon/base/exceptions.h>

#include "body/solid/hexahedra.h"

#include <deal.II/base/geometry_info.h>
#include <deal.II/grid/grid_tools.h>

#include <fmt/format.h>

#include <set>

namespace Tenon::internal
{
  namespace
  {
    using Hexahedron = SolidMesh::Cell;

    /// The places on the lattice of Gmsh's corners, edges, faces and centre.
    constexpr std::array<unsigned int, 27> lattice_places = {0,  2,  8, 6,  18, 20, 26, 24, 1,
                                                             3,  9,  5, 11, 7,  17, 15, 19, 21,
                                                             23, 25, 4, 10, 12, 14, 16, 22, 13};

    /// Fill in the nodes that an element with 8 or 20 of the 27 lacks, by transfinite
    /// interpolation.
    void
    complete_lattice(std::vector<dealii::Point<3>> &lattice, const std::size_t n_given)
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
    /// differences.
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
        values.push_back(determinant(jacobian / 0.02));
      }
      return {std::ranges::min(values), std::ranges::max(values)};
    }

    /// Mirror the cell if its volume is negative. Throws an InputError if the Jacobian changes its
    /// sign, or is so small that deal.II takes it for zero.
    void
    orient(Hexahedron &cell)
    {
      const auto [smallest, largest] = jacobian_range(cell);
      double diameter = 0;
      for (const unsigned int corner : {0, 2, 6, 8})
        diameter = std::max(diameter, cell.nodes[corner].distance(cell.nodes[26 - corner]));
      if (!(std::max(smallest, -largest) > 1e-12 * std::pow(diameter / std::sqrt(3.), 3)))
        throw InputError(fmt::format("the hexahedron around {} is flat or crosses itself.",
                                     position_text(cell.nodes[13])));
      if (smallest > 0)
        return;
      std::swap_ranges(cell.vertices.begin(), cell.vertices.begin() + 4, cell.vertices.begin() + 4);
      std::swap_ranges(cell.nodes.begin(), cell.nodes.begin() + 9, cell.nodes.begin() + 18);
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
      const std::vector<dealii::Point<3>> old = cell.nodes;
      for (int place = 0; place < 27; ++place)
        cell.nodes[place] = old[old_place(0) + place % 3 * stride(1) + place / 3 % 3 * stride(2) +
                                place / 9 * stride(4)];
      std::ranges::copy(vertices, cell.vertices.begin());
    }

    /// Two cells that share the diagonal of a face must share that face, or p4est aborts. So each
    /// pair of vertices is either an edge, or a diagonal that crosses one certain other.
    void
    require_whole_faces(const std::vector<Hexahedron> &cells)
    {
      using Pair = std::pair<unsigned int, unsigned int>;
      std::map<Pair, Pair> crossing;
      for (const Hexahedron &cell : cells)
        for (unsigned int f = 0; f < 6; ++f)
        {
          const auto pair = [&](const unsigned int i, const unsigned int j) -> Pair
          {
            using Cube = dealii::GeometryInfo<3>;
            return std::minmax(cell.vertices[Cube::face_to_cell_vertices(f, i)],
                               cell.vertices[Cube::face_to_cell_vertices(f, j)]);
          };
          const auto agrees = [&](const Pair &own, const Pair &other = {})
          { return crossing.try_emplace(own, other).first->second == other; };
          if (!(agrees(pair(0, 3), pair(1, 2)) && agrees(pair(1, 2), pair(0, 3)) &&
                agrees(pair(0, 1)) && agrees(pair(2, 3)) && agrees(pair(0, 2)) &&
                agrees(pair(1, 3))))
            throw InputError(fmt::format("the hexahedron around {} shares only a part of a face "
                                         "with another. One of their nodes is wrong.",
                                         position_text(cell.nodes[13])));
        }
    }
  } // namespace

  SolidMesh::Cell
  hexahedron_of(const std::vector<dealii::Point<3>> &nodes,
                const std::vector<unsigned int> &vertices)
  {
    Hexahedron cell{{}, std::vector<dealii::Point<3>>(27), {}};
    for (std::size_t k = 0; k < nodes.size(); ++k)
      cell.nodes[lattice_places[k]] = nodes[k];
    complete_lattice(cell.nodes, nodes.size());

    // Gmsh numbers the corners of a face around it, and deal.II row by row.
    for (unsigned int v = 0; v < 8; ++v)
      cell.vertices.push_back(vertices[v ^ (v / 2 % 2)]);
    orient(cell);
    return cell;
  }

  dealii::Point<3>
  position_in_hexahedron(const std::vector<dealii::Point<3>> &lattice,
                         const dealii::Point<3> &reference)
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

  void
  align_edges(std::vector<SolidMesh::Cell> &cells)
  {
    require_whole_faces(cells);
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
} // namespace Tenon::internal
