#include <tenon/base/exceptions.h>

#include "body/solid/tetrahedra.h"

#include <fmt/format.h>

#include <set>

namespace Tenon::internal
{
  namespace
  {
    using VertexPair = std::pair<unsigned int, unsigned int>;

    /// The corners of the edges of a tetrahedron in deal.II's order. Gmsh has the last two
    /// exchanged.
    constexpr std::array<VertexPair, 6> simplex_edges = {
      {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};

    VertexPair
    edge_of(const SolidMesh::Cell &cell, const unsigned int e)
    {
      return std::minmax(cell.vertices[simplex_edges[e].first],
                         cell.vertices[simplex_edges[e].second]);
    }

    dealii::Point<3>
    middle_of_chord(const std::vector<dealii::Point<3>> &corners, const unsigned int e)
    {
      return (corners[simplex_edges[e].first] + corners[simplex_edges[e].second]) / 2;
    }

    const std::vector<dealii::Point<3>> &
    reference_nodes()
    {
      static const std::vector<dealii::Point<3>> all = []
      {
        std::vector<dealii::Point<3>> nodes = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
        for (unsigned int e = 0; e < 6; ++e)
          nodes.push_back(middle_of_chord(nodes, e));
        return nodes;
      }();
      return all;
    }

    /// Six times the volume between the corners.
    double
    spanned_volume(const std::vector<dealii::Point<3>> &x)
    {
      return cross_product_3d(x[1] - x[0], x[2] - x[0]) * (x[3] - x[0]);
    }

    /// Whether the Jacobian falls below a twentieth of that of the straight cell. Central
    /// differences are exact for a quadratic map.
    bool
    is_folded(const SolidMesh::Cell &cell)
    {
      return std::ranges::any_of(
        reference_nodes(),
        [&](const dealii::Point<3> &place)
        {
          dealii::Tensor<2, 3> jacobian;
          for (unsigned int d = 0; d < 3; ++d)
            jacobian[d] = cell.position(place + 0.5 * dealii::Point<3>::unit_vector(d)) -
                          cell.position(place + -0.5 * dealii::Point<3>::unit_vector(d));
          return determinant(jacobian) < 0.05 * spanned_volume(cell.nodes);
        });
    }

    /// The nodes at the corners of the eight children. The inner four share the shortest diagonal.
    std::vector<std::array<unsigned int, 4>>
    children_of(const SolidMesh::Cell &cell)
    {
      std::vector<std::array<unsigned int, 4>> children = {
        {0, 4, 6, 7}, {4, 1, 5, 8}, {6, 5, 2, 9}, {7, 8, 9, 3}};
      std::array<VertexPair, 3> diagonals = {{{4, 9}, {5, 7}, {6, 8}}};
      std::ranges::stable_sort(diagonals, {},
                               [&](const VertexPair &ends) {
                                 return cell.nodes[ends.first].distance(cell.nodes[ends.second]);
                               });
      for (const unsigned int a : {diagonals[1].first, diagonals[1].second})
        for (const unsigned int b : {diagonals[2].first, diagonals[2].second})
          children.push_back({diagonals[0].first, diagonals[0].second, a, b});
      return children;
    }
  } // namespace

  SolidMesh::Cell
  tetrahedron_of(std::vector<dealii::Point<3>> nodes, std::vector<unsigned int> vertices)
  {
    if (nodes.size() == 10)
      std::swap(nodes[8], nodes[9]);
    while (nodes.size() < 10)
      nodes.push_back(middle_of_chord(nodes, nodes.size() - 4));
    if (spanned_volume(nodes) < 0)
    {
      std::swap(vertices[0], vertices[1]);
      for (const auto &[a, b] : {VertexPair(0, 1), VertexPair(5, 6), VertexPair(7, 8)})
        std::swap(nodes[a], nodes[b]);
    }
    SolidMesh::Cell cell{std::move(vertices), std::move(nodes), {}};
    if (!(shape_quality(cell) > 1e-7))
      throw InputError(fmt::format("the tetrahedron around {} is flat.",
                                   position_text(cell.position({0.25, 0.25, 0.25}))));
    return cell;
  }

  dealii::Point<3>
  position_in_tetrahedron(const std::vector<dealii::Point<3>> &nodes,
                          const dealii::Point<3> &reference)
  {
    const std::array<double, 4> shares = {1 - reference[0] - reference[1] - reference[2],
                                          reference[0], reference[1], reference[2]};
    dealii::Point<3> sum = nodes[0];
    for (unsigned int v = 1; v < 4; ++v)
      sum += shares[v] * (nodes[v] - nodes[0]);
    for (unsigned int e = 0; e < 6; ++e)
      sum += 4 * shares[simplex_edges[e].first] * shares[simplex_edges[e].second] *
             (nodes[4 + e] - middle_of_chord(nodes, e));
    return sum;
  }

  double
  shape_quality(const SolidMesh::Cell &tetrahedron)
  {
    double mean_square = 0;
    for (const auto &[a, b] : simplex_edges)
      mean_square += tetrahedron.nodes[a].distance_square(tetrahedron.nodes[b]) / 6;
    return std::sqrt(2.) * spanned_volume(tetrahedron.nodes) / std::pow(mean_square, 1.5);
  }

  void
  straighten_folded_cells(std::vector<SolidMesh::Cell> &cells)
  {
    // A straightened edge may fold a neighbour, so this goes on until nothing changes.
    std::set<VertexPair> straight;
    for (std::size_t n_before = 1; n_before != straight.size();)
    {
      n_before = straight.size();
      for (SolidMesh::Cell &cell : cells)
      {
        for (unsigned int e = 0; e < 6; ++e)
          if (straight.contains(edge_of(cell, e)))
            cell.nodes[4 + e] = middle_of_chord(cell.nodes, e);
        if (is_folded(cell))
          for (unsigned int e = 0; e < 6; ++e)
            straight.insert(edge_of(cell, e));
      }
    }
  }

  void
  split_tetrahedra(SolidMesh &mesh)
  {
    std::map<VertexPair, unsigned int> middles;
    for (const SolidMesh::Cell &parent : std::exchange(mesh.cells, {}))
    {
      std::vector<unsigned int> numbers = parent.vertices;
      for (unsigned int e = 0; e < 6; ++e)
      {
        const auto [middle, is_new] = middles.try_emplace(edge_of(parent, e), mesh.vertices.size());
        if (is_new)
          mesh.vertices.push_back(parent.nodes[4 + e]);
        numbers.push_back(middle->second);
      }
      for (std::array<unsigned int, 4> corners : children_of(parent))
      {
        const std::vector<dealii::Point<3>> &all = reference_nodes();
        if (spanned_volume({all[corners[0]], all[corners[1]], all[corners[2]], all[corners[3]]}) <
            0)
          std::swap(corners[0], corners[1]);
        SolidMesh::Cell &child = mesh.cells.emplace_back(SolidMesh::Cell{{}, {}, parent.group});
        for (const unsigned int corner : corners)
        {
          child.vertices.push_back(numbers[corner]);
          child.nodes.push_back(parent.nodes[corner]);
        }
        for (const auto &[a, b] : simplex_edges)
          child.nodes.push_back(parent.position((all[corners[a]] + all[corners[b]]) / 2));
      }
    }

    // From here on, only the facets of faces are counted.
    const auto quarters_of = [&](const SolidMesh::Facet &facet)
    {
      const auto [a, b, c, none] = facet;
      const unsigned int ab = middles.at({a, b});
      const unsigned int bc = middles.at({b, c});
      const unsigned int ac = middles.at({a, c});
      return std::array{SolidMesh::facet_of({a, ab, ac}), SolidMesh::facet_of({b, ab, bc}),
                        SolidMesh::facet_of({c, ac, bc}), SolidMesh::facet_of({ab, bc, ac})};
    };
    const std::map<SolidMesh::Facet, unsigned int> uses = std::exchange(mesh.facet_uses, {});
    for (auto &[name, facets] : mesh.faces)
      for (const SolidMesh::Facet &facet : std::exchange(facets, {}))
        if (const auto found = uses.find(facet); found == uses.end())
          facets.push_back(facet);
        else
          for (const SolidMesh::Facet &quarter : quarters_of(facet))
            mesh.facet_uses[facets.emplace_back(quarter)] = found->second;
  }
} // namespace Tenon::internal
