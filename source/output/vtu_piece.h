#pragma once

#include <tenon/base/rotation.h>

#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

namespace Tenon::internal
{
  /// Each field has a name, and 1, 3 or 9 components.
  using VtuFields = std::vector<std::pair<std::string, unsigned int>>;

  /**
   * The contents of one VTU file. Cells share their points, which deal.II's patches cannot, and
   * which makes a thin-walled beam a quarter of the size.
   */
  class VtuPiece
  {
  public:
    /// The values are VTK's numbers for these types of cell.
    enum class Cells : std::uint8_t
    {
      lines = 3,
      hexahedra = 12
    };

    VtuPiece(const VtuFields &fields, Cells kind);

    /// Add a point. Follow it with all the components of its fields, in order.
    void
    add_point(const Vector3 &position)
    {
      ++n_points;
      put(position);
    }

    void
    put(const double component)
    {
      values.push_back(static_cast<float>(component));
    }

    void
    put(const Vector3 &vector)
    {
      for (unsigned int d = 0; d < 3; ++d)
        put(vector[d]);
    }

    /// Make room for this many more points.
    void reserve(std::size_t n_more);

    /// Take over the points and cells of a piece with the same fields. Threads can so draw a share
    /// each.
    void append(VtuPiece &&other);

    /// Join the points that will be added next into cells: a line through them, a lattice of
    /// (n + 1)^3 points, or layers of @p n_corners points with these tiles.
    void join_line(std::size_t n_next);
    void join_lattice(unsigned int n_subdivisions);
    void join_layers(const std::vector<std::array<unsigned int, 4>> &tiles,
                     std::size_t n_corners,
                     std::size_t n_layers);

    bool is_empty() const;

    /// Keeps the text of the last piece's cells, and of its fields that mostly repeat. These seldom
    /// change from step to step.
    struct Memory
    {
      std::vector<std::uint32_t> connectivity;
      std::string text;

      struct Field
      {
        /// Each run of equal numbers, as the bits of the number and its count.
        std::vector<std::array<std::uint32_t, 2>> runs;
        std::string text;
      };
      std::vector<Field> fields;
    };

    void write(std::ostream &out, Memory &memory) const;

    /// Compressing saves 40 % of the bytes, and takes ten times as long as the rest of writing. If
    /// this is set, only the fields are compressed that cost little or gain most.
    bool is_in_haste = true;

  private:
    /// The number of values for each point.
    std::size_t stride() const;

    /// The @p size values from the one at @p first on, of all points.
    std::vector<float> field(std::size_t first, std::size_t size) const;

    const VtuFields &fields;
    Cells kind;
    std::uint32_t n_points = 0;
    /// For each point, its position and then its fields. The earlier points stay in the lists in
    /// which they came, since growing one list would need their memory twice.
    std::vector<std::vector<float>> earlier_values;
    std::vector<float> values;
    std::vector<std::uint32_t> connectivity;
  };
} // namespace Tenon::internal
