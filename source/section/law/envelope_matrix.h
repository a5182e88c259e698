#pragma once

#include <tenon/section/section_mesh.h>

#include "base/dense.h"
#include "section/tile.h"

namespace Tenon::internal
{
  /**
   * Where a matrix over the nodes of a section can have entries, if it is cut into tiles.
   *
   * The nodes are taken patch by patch, each with the last patch that has it. The matrix is then a
   * band with a few long rows, and its Cholesky factor stays within the first tile of each row.
   */
  struct RowEnvelope
  {
    RowEnvelope(const SectionMesh &mesh, unsigned int nodes_per_tile);

    /// Whether the rows are so short that EnvelopeMatrix is faster than a general sparse solver.
    bool is_narrow() const;

    /// The place of each node in the order of elimination.
    std::vector<unsigned int> places;
    /// The first tile of each row of tiles.
    std::vector<Index> first_columns;
  };

  /**
   * The lower triangle of a positive definite matrix within an Envelope, and then its factor L.
   * This needs no analysis of the pattern, which on a section takes longer than the factorization.
   *
   * Right-hand sides come four at a time, as the rows of a row of tiles.
   */
  class EnvelopeMatrix
  {
  public:
    /// Become the zero matrix within this envelope, in the memory that is there if that suffices.
    void reinit(const RowEnvelope &envelope);

    Index
    n_rows() const
    {
      return length_of(first_columns);
    }

    Tile &
    tile(const Index row, const Index column)
    {
      Assert(column >= first_columns[row] && column <= row, dealii::ExcInternalError());
      return tiles[offsets[row] + column];
    }

    void set_zero();

    /// Returns false if the matrix is not positive definite.
    bool factorize();

    /// Multiply a row of tiles from the right by L^-T, or by L^-1.
    void substitute_forward(Tile *row) const;
    void substitute_backward(Tile *row) const;

  private:
    std::vector<Index> first_columns;
    /// Where the tile of each row in column 0 would be.
    std::vector<Index> offsets;
    /// After the factorization, those on the diagonal hold the inverses of the tiles of L.
    std::vector<Tile> tiles;
  };

  /// Set all tiles to zero, which is several times faster than assigning each.
  void clear_tiles(std::vector<Tile> &tiles);

  /// The product A B^T of two rows of @p n tiles.
  Tile product_of_rows(const Tile *a, const Tile *b, Index n);
} // namespace Tenon::internal
