#include <tenon/base/exceptions.h>

#include "base/gmsh_file.h"
#include "base/text.h"
#include "base/text_file.h"

#include <fmt/format.h>

#include <charconv>
#include <cstring>
#include <map>
#include <unordered_map>

namespace Tenon::internal
{
  namespace
  {
    /// Reads the words and numbers of a mesh file in turn, whether it is text or binary.
    class GmshStream
    {
    public:
      explicit GmshStream(const std::filesystem::path &file)
        : file(file)
        , data(read_bytes(file))
      {
        const std::string start = data.substr(0, 40);
        is_binary = start.starts_with("$MeshFormat") && (start.find(" 1 8") != std::string::npos ||
                                                         start.find(" 1 4") != std::string::npos);
        if (!is_binary)
          data = decode_text(std::move(data), file);
      }

      [[noreturn]] void
      fail(const std::string &cause) const
      {
        const std::string_view read = std::string_view(data).substr(0, position);
        throw InputError(
          is_binary ?
            fmt::format("{}, byte {}: {}", file.string(), position, cause) :
            fmt::format("{}:{}: {}", file.string(), 1 + std::ranges::count(read, '\n'), cause));
      }

      /// Return the next word, which is empty at the end of the file.
      std::string_view
      word()
      {
        const std::size_t start =
          std::min(data.find_first_not_of(" \t\r\n", position), data.size());
        position = std::min(data.find_first_of(" \t\r\n", start), data.size());
        return std::string_view(data).substr(start, position - start);
      }

      std::string
      rest_of_line()
      {
        const std::size_t start = position;
        position = std::min(data.find('\n', start), data.size() - 1) + 1;
        return trim(data.substr(start, position - start));
      }

      /// Read a number that is written as text, as some are even in a binary file.
      template <typename Number>
      Number
      text()
      {
        const std::string_view digits = word();
        Number value = 0;
        const auto [stop, error] = std::from_chars(digits.begin(), digits.end(), value);
        if (error != std::errc() || stop != digits.end())
          fail(digits.empty() ? "the file ends too early." :
                                fmt::format("expected a number, but found \"{:.20}\".", digits));
        return value;
      }

      template <typename Number>
      Number
      next()
      {
        if (!is_binary)
          return text<Number>();
        if (data.size() - position < sizeof(Number))
          fail("the file ends too early.");
        Number value = 0;
        std::memcpy(&value, &data[position], sizeof(Number));
        position += sizeof(Number);
        return value;
      }

      /// Read @p n numbers. No memory is reserved, since a damaged file may give any count.
      template <typename Number>
      std::vector<Number>
      list(const std::size_t n)
      {
        std::vector<Number> numbers;
        while (numbers.size() < n)
          numbers.push_back(next<Number>());
        return numbers;
      }

      void
      skip_to(const std::string &marker)
      {
        position = std::min(data.find(marker, position), data.size());
      }

      bool is_binary;

    private:
      std::filesystem::path file;
      std::string data;
      std::size_t position = 0;
    };

    /// Fills a GmshFile from the sections of a mesh file. The "old" format is version 2.2.
    class GmshParser
    {
    public:
      GmshParser(const std::filesystem::path &file, GmshFile &mesh)
        : in(file)
        , mesh(mesh)
      {
        if (in.word() != "$MeshFormat")
          in.fail("this is no Gmsh mesh: it does not begin with $MeshFormat.");
        for (std::string heading = "$MeshFormat"; !heading.empty(); heading = in.word())
        {
          if (heading[0] != '$')
            in.fail(
              fmt::format("expected a heading such as $Nodes, but found \"{:.20}\".", heading));
          in.rest_of_line();
          const std::string end = "$End" + heading.substr(1);
          if (!read_section(heading))
            in.skip_to(end);
          if (in.word() != end)
            in.fail(
              fmt::format("expected {}. The file is cut short, or its counts are wrong.", end));
        }
        if (is_old && !names.empty() &&
            std::ranges::count(group_numbers, 0) == std::ssize(group_numbers))
          in.fail("physical groups are named, but no element belongs to one. Save the mesh as "
                  "version 4.1, or without Mesh.SaveAll.");
        for (std::size_t i = 0; i < group_numbers.size(); ++i)
          if (group_numbers[i] != 0)
          {
            GmshFile::Element &element = mesh.elements[i];
            const auto name = names.find({element.dimension, group_numbers[i]});
            element.group_number = group_numbers[i];
            element.group = name != names.end() ? name->second : std::to_string(group_numbers[i]);
          }
      }

    private:
      using DimensionAndTag = std::pair<int, int>;
      using Size = std::uint64_t;

      /// Read the contents of a section. Returns false if it is of a kind that is not needed.
      bool
      read_section(const std::string &heading)
      {
        if (heading == "$MeshFormat")
          read_format();
        else if (heading == "$PhysicalNames")
          read_names();

        // Version 2.2 has another layout under this heading and does not need it, since its
        // elements name their groups themselves.
        else if (heading == "$Entities" && !is_old)
          read_entities();
        else if (heading == "$PartitionedEntities" || heading == "$ParametricNodes")
          in.fail("save the mesh without partitions and parametric coordinates.");
        else if (heading == "$Nodes")
          is_old ? read_old_nodes() : read_nodes();
        else if (heading == "$Elements")
          is_old ? read_old_elements() : read_elements();
        else
          return false;
        return true;
      }

      void
      read_format()
      {
        const std::string version(in.word());
        is_old = version == "2.2";
        if (!is_old && version != "4.1")
          in.fail(fmt::format("the format has version {:.20}. Save the mesh as version 2.2 or 4.1.",
                              version));
        const bool says_binary = in.text<int>() != 0;
        const int word_size = in.text<int>();
        in.rest_of_line();
        if (says_binary != in.is_binary ||
            (in.is_binary && (word_size != 8 || in.next<int>() != 1)))
          in.fail(
            "this binary file is damaged, or from another kind of machine. Save the mesh as text.");
      }

      void
      read_names()
      {
        for (Size n = in.text<Size>(); n > 0; --n)
        {
          const DimensionAndTag group{in.text<int>(), in.text<int>()};
          const std::string quoted = in.rest_of_line();
          if (quoted.size() < 2 || quoted.front() != '"' || quoted.back() != '"')
            in.fail("expected a name in quotes on the line before.");
          if (quoted.size() > 2)
            names[group] = collapse_spaces(quoted.substr(1, quoted.size() - 2));
        }
      }

      void
      read_entities()
      {
        const std::vector<Size> counts = in.list<Size>(4);
        for (int dimension = 0; dimension < 4; ++dimension)
          for (Size i = 0; i < counts[dimension]; ++i)
          {
            const int tag = in.next<int>();
            in.list<double>(dimension == 0 ? 3 : 6);
            entity_groups[{dimension, tag}] = in.list<int>(in.next<Size>());
            if (dimension > 0)
              in.list<int>(in.next<Size>());
          }
      }

      void
      read_node(const Size tag)
      {
        if (!node_numbers.emplace(tag, mesh.nodes.size()).second)
          in.fail(fmt::format("the node {} is given twice.", tag));
        const std::vector<double> x = in.list<double>(3);
        if (!std::isfinite(mesh.nodes.emplace_back(x[0], x[1], x[2]).norm_square()))
          in.fail(fmt::format("the node {} has no finite position.", tag));
      }

      void
      read_old_nodes()
      {
        Size n = in.text<Size>();
        for (in.rest_of_line(); n > 0; --n)
          read_node(in.next<int>());
      }

      void
      read_nodes()
      {
        for (Size n_blocks = in.list<Size>(4)[0]; n_blocks > 0; --n_blocks)
        {
          const std::vector<int> block = in.list<int>(3);
          for (const Size tag : in.list<Size>(in.next<Size>()))
          {
            if (block[0] == 0)
              mesh.drawn_points.push_back(mesh.nodes.size());
            read_node(tag);
            in.list<double>(block[2] == 0 ? 0 : block[0]);
          }
        }
      }

      /// Return the dimension and the number of nodes for one of Gmsh's types of element.
      std::pair<unsigned int, unsigned int>
      kind_of(const int type) const
      {
        static const std::map<int, std::pair<unsigned int, unsigned int>> kinds = {
          {1, {1, 2}},   {2, {2, 3}},   {3, {2, 4}},  {4, {3, 4}},  {5, {3, 8}},
          {6, {3, 6}},   {7, {3, 5}},   {8, {1, 3}},  {9, {2, 6}},  {10, {2, 9}},
          {11, {3, 10}}, {12, {3, 27}}, {15, {0, 1}}, {16, {2, 8}}, {17, {3, 20}}};
        if (!kinds.contains(type))
          in.fail(fmt::format(
            "elements of Gmsh's type {} are not supported. Use the first or second order.", type));
        return kinds.at(type);
      }

      template <typename Tag>
      void
      read_element(const Size tag, const int type, const int entity, const std::vector<int> &groups)
      {
        const auto [dimension, n_nodes] = kind_of(type);
        GmshFile::Element element{tag, dimension, type, {}, {}, 0, entity};
        for (const Tag node : in.list<Tag>(n_nodes))
        {
          const auto number = node_numbers.find(node);
          if (number == node_numbers.end())
            in.fail(fmt::format("the element {} has the node {}, which is not among the nodes.",
                                tag, node));
          element.nodes.push_back(number->second);
        }
        if (is_old && dimension == 0)
          mesh.drawn_points.push_back(element.nodes[0]);
        for (std::size_t i = 0; i == 0 || i < groups.size(); ++i)
        {
          mesh.elements.push_back(element);
          group_numbers.push_back(groups.empty() ? 0 : std::labs(groups[i]));
        }
      }

      void
      read_old_elements()
      {
        // In a binary file, elements come in blocks, each headed by their type, their count and
        // their number of tags. The first tag of an element is its physical group, and the second
        // its entity.
        Size n = in.text<Size>();
        std::vector<int> block = {0, 0, 0};
        for (in.rest_of_line(); n > 0; --n)
        {
          if (in.is_binary && block[1] <= 0)
            block = in.list<int>(3);
          const int tag = in.next<int>();
          if (in.is_binary)
            block[1] = std::max(block[1], 1) - 1;
          else
            block = {in.next<int>(), 0, in.next<int>()};
          std::vector<int> groups = in.list<int>(block[2]);
          groups.resize(2);
          read_element<int>(tag, block[0], groups[1], {groups[0]});
        }
      }

      void
      read_elements()
      {
        for (Size n_blocks = in.list<Size>(4)[0]; n_blocks > 0; --n_blocks)
        {
          const std::vector<int> block = in.list<int>(3);
          for (Size n = in.next<Size>(); n > 0; --n)
            read_element<Size>(in.next<Size>(), block[2], block[1],
                               entity_groups[{block[0], block[1]}]);
        }
      }

      GmshStream in;
      GmshFile &mesh;
      bool is_old = false;
      std::map<DimensionAndTag, std::string> names;
      std::map<DimensionAndTag, std::vector<int>> entity_groups;
      std::unordered_map<Size, unsigned int> node_numbers;
      std::vector<long> group_numbers;
    };
  } // namespace

  GmshFile::GmshFile(const std::filesystem::path &file)
  {
    const GmshParser parser(file, *this);
  }
} // namespace Tenon::internal
