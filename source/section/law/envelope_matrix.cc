#include "section/law/envelope_matrix.h"

#include <boost/range/adaptor/reversed.hpp>

#include <bit>
#include <cstring>
#include <map>
#include <numeric>
#include <set>

namespace Tenon::internal
{
  namespace
  {
    /// The tiles of an EnvelopeMatrix, as its kernels see them.
    struct TileRows
    {
      const Tile *tiles;
      const Index *offsets;
      const Index *first_columns;
    };

    [[gnu::always_inline]] inline void
    subtract_tile_products(const Tile *a, const Tile *b, const Index n, Tile &sum)
    {
      // The sums are kept apart from the tile, so that they stay in registers.
      Tile products;
      for (Index k = 0; k < n; ++k)
        add_tile_product(a[k], b[k], products);
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c)
        sum.columns[c] -= products.columns[c];
    }

    TENON_TILE_KERNEL void
    subtract_row_product(const Tile *a, const Tile *b, const Index n, Tile &sum)
    {
      subtract_tile_products(a, b, n, sum);
    }

    /// Substitute forward in the columns [begin, end), whose tiles start at @p row.
    TENON_TILE_KERNEL void
    eliminate_tiles(const TileRows &L, const Index begin, const Index end, Tile *row)
    {
      for (Index j = begin; j < end; ++j)
      {
        const Index first = std::max(begin, L.first_columns[j]);
        Tile rest = row[j - begin];
        subtract_tile_products(row + (first - begin), L.tiles + (L.offsets[j] + first), j - first,
                               rest);
        Tile solved;
        add_tile_product(rest, L.tiles[L.offsets[j] + j], solved);
#pragma GCC unroll 4
        for (int c = 0; c < 4; ++c)
          row[j - begin].columns[c] = solved.columns[c];
      }
    }

    /// Subtract A B from @p sum.
    [[gnu::always_inline]] inline void
    subtract_plain_product(const Tile &a, const Tile &b, Tile &sum)
    {
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c)
        sum.columns[c] = sum.columns[c] - a.columns[0] * b.columns[c][0] -
                         a.columns[1] * b.columns[c][1] - a.columns[2] * b.columns[c][2] -
                         a.columns[3] * b.columns[c][3];
    }

    TENON_TILE_KERNEL void
    substitute_tiles_backward(const TileRows &L, const Index n, Tile *row)
    {
      for (Index i = n - 1; i >= 0; --i)
      {
        Tile solved;
        subtract_plain_product(row[i], L.tiles[L.offsets[i] + i], solved);
#pragma GCC unroll 4
        for (int c = 0; c < 4; ++c)
          row[i].columns[c] = solved.columns[c] = -solved.columns[c];
        for (Index j = L.first_columns[i]; j < i; ++j)
          subtract_plain_product(solved, L.tiles[L.offsets[i] + j], row[j]);
      }
    }

    /// Replace a tile by the inverse of its Cholesky factor. Returns false if it has none.
    TENON_TILE_KERNEL bool
    invert_root(Tile &tile)
    {
      // The column operations that reduce the tile turn the identity into L^-T.
      Tile a = tile;
      Tile inverse = {{Four{1, 0, 0, 0}, Four{0, 1, 0, 0}, Four{0, 0, 1, 0}, Four{0, 0, 0, 1}}};
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c)
      {
        const double pivot = a.columns[c][c];
        if (!(pivot > 0))
          return false;
        const double reciprocal = 1 / pivot;
#pragma GCC unroll 4
        for (int k = c + 1; k < 4; ++k)
        {
          const double factor = a.columns[c][k] * reciprocal;
          a.columns[k] -= factor * a.columns[c];
          inverse.columns[k] -= factor * inverse.columns[c];
        }
        inverse.columns[c] *= std::sqrt(reciprocal);
      }
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c)
        tile.columns[c] = Four{inverse.columns[0][c], inverse.columns[1][c], inverse.columns[2][c],
                               inverse.columns[3][c]};
      return true;
    }

    using PatchGraph = std::vector<std::set<unsigned int>>;

    /// For each patch, those with which it shares a side.
    PatchGraph
    neighboring_patches(const SectionMesh &mesh)
    {
      PatchGraph neighbors(mesh.patches.size());
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> owners;
      for (unsigned int p = 0; p < neighbors.size(); ++p)
        for (unsigned int side = 0; side < 4; ++side)
        {
          const std::vector<unsigned int> points = mesh.patches[p].side(side);
          const std::vector<unsigned int> &nodes = mesh.patch_nodes[p];
          const unsigned int other =
            owners.emplace(std::minmax(nodes[points.front()], nodes[points.back()]), p)
              .first->second;
          if (other != p)
          {
            neighbors[p].insert(other);
            neighbors[other].insert(p);
          }
        }
      return neighbors;
    }

    /// The patches in the order of a depth-first search from an end, which takes short branches
    /// first. Neighbours then lie close together, and the rows of their common nodes are short.
    std::vector<unsigned int>
    patches_along_walls(const PatchGraph &neighbors)
    {
      const auto n_neighbors = [&](const unsigned int p) { return neighbors[p].size(); };
      std::vector<unsigned int> waiting(neighbors.size());
      std::iota(waiting.begin(), waiting.end(), 0);
      std::ranges::stable_sort(waiting, std::greater(), n_neighbors);
      std::vector<unsigned int> order;
      std::vector<bool> is_taken(neighbors.size());
      while (!waiting.empty())
      {
        const unsigned int p = waiting.back();
        waiting.pop_back();
        if (is_taken[p])
          continue;
        is_taken[p] = true;
        order.push_back(p);
        const auto added = waiting.insert(waiting.end(), neighbors[p].begin(), neighbors[p].end());
        std::ranges::stable_sort(added, waiting.end(), std::greater(), n_neighbors);
      }
      return order;
    }

    /// The patches from the last that is eliminated to the first.
    std::vector<unsigned int>
    patches_backwards(const SectionMesh &mesh)
    {
      std::vector<unsigned int> given(mesh.patches.size());
      std::iota(given.rbegin(), given.rend(), 0);
      // Many patches are the elements of a mesh, which has no walls to follow.
      constexpr std::size_t most_patches = 100;
      if (given.size() < 3 || given.size() > most_patches)
        return given;

      const PatchGraph neighbors = neighboring_patches(mesh);
      const auto total_distance = [&](const std::vector<unsigned int> &order)
      {
        Index sum = 0;
        for (auto p = order.begin(); p != order.end(); ++p)
          for (const unsigned int q : neighbors[*p])
            sum += std::abs(std::ranges::find(order, q) - p);
        return sum;
      };
      return std::ranges::min(given, patches_along_walls(neighbors), {}, total_distance);
    }
  } // namespace

  RowEnvelope::RowEnvelope(const SectionMesh &mesh, const unsigned int nodes_per_tile)
  {
    const unsigned int n = mesh.node_positions.size();
    places.assign(n, n);
    unsigned int next = n;
    for (const unsigned int p : patches_backwards(mesh))
      for (const unsigned int node : boost::adaptors::reverse(mesh.patch_nodes[p]))
        if (places[node] == n)
          places[node] = --next;

    std::vector<unsigned int> first_neighbors = places;
    for (const SectionMesh::Cell &cell : mesh.cells)
    {
      unsigned int first = n;
      for (const unsigned int node : cell.nodes)
        first = std::min(first, places[node]);
      for (const unsigned int node : cell.nodes)
        first_neighbors[node] = std::min(first_neighbors[node], first);
    }
    first_columns.assign((n + nodes_per_tile - 1) / nodes_per_tile, n);
    for (unsigned int node = 0; node < n; ++node)
    {
      Index &first = first_columns[places[node] / nodes_per_tile];
      first = std::min<Index>(first, first_neighbors[node] / nodes_per_tile);
    }
  }

  bool
  RowEnvelope::is_narrow() const
  {
    constexpr Index largest_mean_width = 70;
    Index n_tiles = 0;
    for (Index row = 0; row < length_of(first_columns); ++row)
      n_tiles += row - first_columns[row];
    return n_tiles <= largest_mean_width * length_of(first_columns);
  }

  void
  EnvelopeMatrix::reinit(const RowEnvelope &envelope)
  {
    first_columns = envelope.first_columns;
    offsets.clear();
    Index n_tiles = 0;
    for (Index row = 0; row < n_rows(); ++row)
    {
      offsets.push_back(n_tiles - first_columns[row]);
      n_tiles += row + 1 - first_columns[row];
    }
    tiles.clear();
    tiles.reserve(std::bit_ceil(static_cast<std::size_t>(n_tiles)));
    tiles.resize(n_tiles);
  }

  void
  EnvelopeMatrix::set_zero()
  {
    clear_tiles(tiles);
  }

  bool
  EnvelopeMatrix::factorize()
  {
    for (Index i = 0; i < n_rows(); ++i)
    {
      Tile *row = &tile(i, first_columns[i]);
      eliminate_tiles({tiles.data(), offsets.data(), first_columns.data()}, first_columns[i], i,
                      row);
      subtract_row_product(row, row, i - first_columns[i], tile(i, i));
      if (!invert_root(tile(i, i)))
        return false;
    }
    return true;
  }

  void
  EnvelopeMatrix::substitute_forward(Tile *row) const
  {
    eliminate_tiles({tiles.data(), offsets.data(), first_columns.data()}, 0, n_rows(), row);
  }

  void
  EnvelopeMatrix::substitute_backward(Tile *row) const
  {
    substitute_tiles_backward({tiles.data(), offsets.data(), first_columns.data()}, n_rows(), row);
  }

  void
  clear_tiles(std::vector<Tile> &tiles)
  {
    std::memset(static_cast<void *>(tiles.data()), 0, tiles.size() * sizeof(Tile));
  }

  Tile
  product_of_rows(const Tile *a, const Tile *b, const Index n)
  {
    Tile product;
    subtract_row_product(a, b, n, product);
    for (Four &column : product.columns)
      column = -column;
    return product;
  }
} // namespace Tenon::internal
