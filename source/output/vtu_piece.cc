#include "base/threads.h"
#include "output/markup.h"
#include "output/vtu_piece.h"

#include <fmt/format.h>
#include <zlib.h>

#include <bit>
#include <optional>
#include <ostream>
#include <span>

namespace Tenon::internal
{
  namespace
  {
    /// Encodes an array as VTK does: the sizes of its blocks, then the blocks, each deflated by
    /// itself.
    template <typename Number>
    std::string
    data_array(const std::string &attributes, const std::vector<Number> &numbers, const int level)
    {
      constexpr std::uint32_t block_size = 1U << 20U;
      std::span<const std::byte> rest = std::as_bytes(std::span(numbers));
      const auto n_blocks = static_cast<std::uint32_t>((rest.size() + block_size - 1) / block_size);
      std::vector<std::uint32_t> header = {
        n_blocks, block_size,
        static_cast<std::uint32_t>(rest.size() - (n_blocks - 1UL) * block_size)};
      std::vector<Bytef> blocks;
      while (!rest.empty())
      {
        const std::size_t size = std::min<std::size_t>(rest.size(), block_size);
        const std::size_t start = blocks.size();
        uLongf packed = compressBound(size);
        blocks.resize(start + packed);
        if (compress2(&blocks[start], &packed, reinterpret_cast<const Bytef *>(rest.data()), size,
                      level) != Z_OK)
          throw std::bad_alloc();
        blocks.resize(start + packed);
        header.push_back(packed);
        rest = rest.subspan(size);
      }

      std::string text = fmt::format("<DataArray {} format=\"binary\">\n", attributes);
      text.reserve(text.size() + (4 * header.size() + blocks.size()) / 3 * 4 + 32);
      append_base64(std::as_bytes(std::span(header)), text);
      append_base64(std::as_bytes(std::span(blocks)), text);
      text += "\n</DataArray>\n";
      return text;
    }

    /// Return the runs of equal numbers, or nothing if they are short on average.
    std::optional<std::vector<std::array<std::uint32_t, 2>>>
    long_runs_in(const std::vector<float> &numbers)
    {
      constexpr std::size_t least_length = 4;
      std::vector<std::array<std::uint32_t, 2>> runs;
      for (const float number : numbers)
        if (const auto bits = std::bit_cast<std::uint32_t>(number);
            !runs.empty() && runs.back()[0] == bits)
          ++runs.back()[1];
        else if (least_length * runs.size() < numbers.size())
          runs.push_back({bits, 1});
        else
          return {};
      return runs;
    }
  } // namespace

  VtuPiece::VtuPiece(const VtuFields &fields, const Cells kind)
    : fields(fields)
    , kind(kind)
  {
  }

  std::size_t
  VtuPiece::stride() const
  {
    std::size_t n = 3;
    for (const auto &[name, size] : fields)
      n += size;
    return n;
  }

  void
  VtuPiece::reserve(const std::size_t n_more)
  {
    values.reserve(values.size() + n_more * stride());
  }

  void
  VtuPiece::append(VtuPiece &&other)
  {
    Assert(&fields == &other.fields, dealii::ExcInternalError());
    if (!values.empty())
      earlier_values.push_back(std::exchange(values, {}));
    std::ranges::move(other.earlier_values, std::back_inserter(earlier_values));
    if (!other.values.empty())
      earlier_values.push_back(std::move(other.values));
    for (const std::uint32_t point : other.connectivity)
      connectivity.push_back(n_points + point);
    n_points += other.n_points;
  }

  void
  VtuPiece::join_line(const std::size_t n_next)
  {
    for (std::uint32_t i = n_points; i + 1 < n_points + n_next; ++i)
    {
      connectivity.push_back(i);
      connectivity.push_back(i + 1);
    }
  }

  void
  VtuPiece::join_lattice(const unsigned int n_subdivisions)
  {
    const unsigned int n = n_subdivisions;
    std::vector<std::array<unsigned int, 4>> tiles;
    for (unsigned int tile = 0; tile < n * n; ++tile)
    {
      const unsigned int i = tile + tile / n;
      tiles.push_back({i, i + 1, i + n + 2, i + n + 1});
    }
    join_layers(tiles, (n + 1UL) * (n + 1), n + 1);
  }

  void
  VtuPiece::join_layers(const std::vector<std::array<unsigned int, 4>> &tiles,
                        const std::size_t n_corners,
                        const std::size_t n_layers)
  {
    for (std::size_t layer = 0; layer + 1 < n_layers; ++layer)
      for (const std::array<unsigned int, 4> &tile : tiles)
        for (const std::size_t end : {layer, layer + 1})
          for (const unsigned int corner : tile)
            connectivity.push_back(n_points + end * n_corners + corner);
  }

  bool
  VtuPiece::is_empty() const
  {
    return connectivity.empty();
  }

  std::vector<float>
  VtuPiece::field(const std::size_t first, const std::size_t size) const
  {
    const std::size_t step = stride();
    std::vector<float> numbers(size * n_points);
    float *next = numbers.data();
    const auto take = [&](const std::vector<float> &list)
    {
      Assert(list.size() % step == 0,
             dealii::ExcMessage("Every point must have all of its fields."));
      for (std::size_t i = 0; i < size; ++i)
        for (std::size_t from = first + i, to = i; from < list.size(); from += step, to += size)
          next[to] = list[from];
      next += list.size() / step * size;
    };
    std::ranges::for_each(earlier_values, take);
    take(values);
    return numbers;
  }

  void
  VtuPiece::write(std::ostream &out, Memory &memory) const
  {
    Assert(!is_empty() && std::ranges::max(connectivity) < n_points,
           dealii::ExcMessage("A piece needs cells, and all the points that they join."));
    const std::size_t n_corners = kind == Cells::lines ? 2 : 8;
    const std::size_t n_cells = connectivity.size() / n_corners;
    const auto encode_cells = [&]
    {
      if (memory.connectivity == connectivity)
        return;
      std::vector<std::uint32_t> offsets(n_cells);
      for (std::size_t cell = 0; cell < n_cells; ++cell)
        offsets[cell] = (cell + 1) * n_corners;
      memory.text =
        data_array(R"(type="Int32" Name="connectivity")", connectivity, Z_BEST_SPEED) +
        data_array(R"(type="Int32" Name="offsets")", offsets, Z_BEST_SPEED) +
        data_array(R"(type="UInt8" Name="types")", std::vector<Cells>(n_cells, kind), Z_BEST_SPEED);
      memory.connectivity = connectivity;
    };

    VtuFields arrays = {{"Points", 3}};
    arrays.insert(arrays.end(), fields.begin(), fields.end());
    memory.fields.resize(arrays.size());
    const auto encode = [&](const std::size_t a)
    {
      const auto &[name, size] = arrays[a];
      std::size_t first = 0;
      for (std::size_t before = 0; before < a; ++before)
        first += arrays[before].second;
      const std::vector<float> numbers = field(first, size);
      const std::string attributes =
        fmt::format(R"(type="Float32" Name="{}"{})", name,
                    size > 1 ? fmt::format(R"( NumberOfComponents="{}")", size) : "");
      if (auto runs = long_runs_in(numbers))
      {
        if (*runs != memory.fields[a].runs)
          memory.fields[a] = {std::move(*runs), data_array(attributes, numbers, Z_BEST_SPEED)};
        return memory.fields[a].text;
      }
      constexpr std::size_t few_points = 8000;
      const bool compresses = !is_in_haste || (size == 9 && n_points <= few_points);
      return data_array(attributes, numbers, compresses ? Z_BEST_SPEED : Z_NO_COMPRESSION);
    };

    out << fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" compressor="vtkZLibDataCompressor" byte_order="LittleEndian">
<UnstructuredGrid>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
)",
                       n_points, n_cells);

    // The arrays of a large piece are encoded a few at a time, since each needs several copies.
    constexpr std::size_t many_points = 200000;
    const std::size_t at_once = n_points < many_points ? arrays.size() : 2;
    for (std::size_t first = 0; first < arrays.size(); first += at_once)
    {
      std::vector<std::string> texts(std::min(at_once, arrays.size() - first));
      for_each_index(texts.size(), 1,
                     [&](const std::size_t i)
                     {
                       if (first + i == 0)
                         encode_cells();
                       texts[i] = encode(first + i);
                     });
      for (std::size_t i = 0; i < texts.size(); ++i)
      {
        out << texts[i];
        if (first + i == 0)
          out << "</Points>\n<Cells>\n" << memory.text << "</Cells>\n<PointData>\n";
      }
    }
    out << "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  }
} // namespace Tenon::internal
