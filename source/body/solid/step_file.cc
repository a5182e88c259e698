#include <tenon/base/exceptions.h>

#include "base/child_process.h"
#include "base/gmsh_session.h"
#include "base/text.h"
#include "base/text_file.h"
#include "body/solid/step_file.h"

#include <fmt/format.h>
#include <gmsh.h>

namespace Tenon::internal
{
  namespace
  {
    /// Gmsh's numbers for the triangle and the tetrahedron of second order, with their numbers of
    /// nodes.
    constexpr std::array<std::pair<int, std::size_t>, 2> quadratic_simplices = {{{9, 6}, {11, 10}}};

    /// The unit of length that a file declares, by OpenCASCADE's name for it.
    std::string
    unit_of_step_file(std::string text)
    {
      std::erase_if(text, [](const unsigned char c) { return std::isspace(c) != 0; });
      std::ranges::transform(text, text.begin(),
                             [](const unsigned char c) { return std::toupper(c); });
      for (const auto &[mark, unit] : {std::pair("_UNIT('INCH'", "INCH"),
                                       {"_UNIT('FOOT'", "FT"},
                                       {"(.MILLI.,.METRE.)", "MM"},
                                       {"(.CENTI.,.METRE.)", "CM"},
                                       {"($,.METRE.)", "M"}})
        if (text.find(mark) != std::string::npos)
          return unit;
      return "MM";
    }

    void
    import_volumes(const std::filesystem::path &file, const std::string &unit)
    {
      gmsh::option::setString("Geometry.OCCTargetUnit", unit);
      gmsh::vectorpair volumes;
      gmsh::model::occ::importShapes(file, volumes, true, "step");
      if (volumes.empty() || volumes[0].first != 3)
        throw InputError("the STEP file has no solid body.");

      // Bodies that touch get common faces.
      if (volumes.size() > 1)
        gmsh::model::occ::removeAllDuplicates();
      gmsh::model::occ::synchronize();
    }

    void
    choose_sizes(const std::optional<double> given)
    {
      gmsh::vectorpair volumes;
      gmsh::model::getEntities(volumes, 3);
      double volume = 0;
      for (const auto &[dimension, tag] : volumes)
      {
        double own = 0;
        gmsh::model::occ::getMass(dimension, tag, own);
        volume += own;
      }

      // Gmsh makes about five tetrahedra for each cube of the size.
      constexpr double usual_cubes = 600;
      constexpr double most_cubes = 1e6;
      const double size = given.value_or(std::cbrt(volume / usual_cubes));
      if (volume / std::pow(size, 3) > most_cubes)
        throw InputError("the Mesh size gives more than five million tetrahedra. It is in the "
                         "model's unit of length, after the Scale.");
      dealii::Point<3> low;
      dealii::Point<3> high;
      gmsh::model::getBoundingBox(-1, -1, low[0], low[1], low[2], high[0], high[1], high[2]);
      if (size > low.distance(high))
        throw InputError("the Mesh size exceeds the whole part. It is in the model's unit of "
                         "length, after the Scale.");
      gmsh::option::setNumber("Mesh.MeshSizeMax", size);
      gmsh::option::setNumber("Mesh.MeshSizeMin", size / 4);
      gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 12);
      gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
      gmsh::option::setNumber("Mesh.ElementOrder", 2);
    }

    /// The number of nodes and their coordinates, then the dimension, the entity and the nodes of
    /// each element.
    std::vector<double>
    present_mesh_in_numbers()
    {
      std::vector<std::size_t> tags;
      std::vector<double> numbers;
      std::vector<double> parameters;
      gmsh::model::mesh::getNodes(tags, numbers, parameters, -1, -1, false, false);
      numbers.insert(numbers.begin(), static_cast<double>(tags.size()));
      std::map<std::size_t, double> places;
      for (const std::size_t tag : tags)
        places.emplace(tag, places.size());

      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities);
      for (const auto &[dimension, entity] : entities)
      {
        if (dimension < 2)
          continue;
        const auto [type, n_nodes] = quadratic_simplices[dimension - 2];
        std::vector<std::size_t> elements;
        std::vector<std::size_t> nodes;
        gmsh::model::mesh::getElementsByType(type, elements, nodes, entity);
        if (elements.empty())
          throw InputError(fmt::format("Gmsh cannot mesh its {} {}. Try another Mesh size.",
                                       dimension == 2 ? "face" : "body", entity));
        for (std::size_t i = 0; i < nodes.size(); ++i)
        {
          if (i % n_nodes == 0)
            numbers.insert(numbers.end(), {1. * dimension, 1. * entity});
          numbers.push_back(places.at(nodes[i]));
        }
      }
      return numbers;
    }
  } // namespace

  bool
  is_step_file(const std::filesystem::path &file)
  {
    const std::string extension = canonical(file.extension().string());
    return extension == canonical(".step") || extension == canonical(".stp");
  }

  GmshFile
  mesh_of_step_file(const std::filesystem::path &file, const std::optional<double> size)
  {
    const std::string unit = unit_of_step_file(read_bytes(file));
    const std::optional<std::vector<double>> numbers = compute_in_child_process(
      [&]
      {
        start_gmsh();
        import_volumes(file, unit);
        choose_sizes(size);
        gmsh::model::mesh::generate(3);
        return present_mesh_in_numbers();
      });
    if (!numbers)
      throw InputError(fmt::format(
        "Gmsh cannot read and mesh {}. Is it a whole STEP file of closed bodies?", file.string()));

    GmshFile mesh;
    auto next = numbers->begin();
    mesh.nodes.resize(static_cast<std::size_t>(*next++));
    for (dealii::Point<3> &node : mesh.nodes)
      node = {*next++, *next++, *next++};
    while (next != numbers->end())
    {
      const auto dimension = static_cast<unsigned int>(*next++);
      const auto entity = static_cast<int>(*next++);
      const auto [type, n_nodes] = quadratic_simplices[dimension - 2];
      std::vector<unsigned int> nodes(n_nodes);
      for (unsigned int &node : nodes)
        node = static_cast<unsigned int>(*next++);
      mesh.elements.push_back({mesh.elements.size() + 1, dimension, type, nodes, {}, 0, entity});
    }
    return mesh;
  }
} // namespace Tenon::internal
