#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/section/shape.h>

#include "base/gmsh_file.h"
#include "section/shapes/cut_curves.h"
#include "section/shapes/mesh_elements.h"
#include "section/shapes/numbered_parts.h"

#include <fmt/format.h>

#include <set>

namespace Tenon::internal
{
  /// The shape "mesh", which makes a patch of each element in a Gmsh file.
  class MeshShape : public Shape, public NumberedParts, public MayWarn
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("File", file, "A Gmsh mesh in the x-y plane, with x along direction 1.")
        .required()
        .path();
      parameters.add("Scale", scale, "The factor on the file's coordinates.").above(0);
    }

    void
    initialize() override
    {
      try
      {
        GmshFile mesh(file);
        for (dealii::Point<3> &node : mesh.nodes)
          node *= scale;
        convert(mesh);
        warning = warning_of_cut_curves(mesh);
      }
      catch (const InputError &error)
      {
        throw ValueError("File", error.what());
      }
    }

    std::vector<Patch>
    patches() const override
    {
      return elements;
    }

    bool
    is_mesh() const override
    {
      return true;
    }

    bool
    names_materials() const override
    {
      return true;
    }

  private:
    void
    convert(const GmshFile &mesh)
    {
      std::map<std::vector<unsigned int>, std::string> groups;
      std::map<std::string, std::set<long>> numbers;
      std::vector<unsigned int> used_nodes;
      for (const GmshFile::Element &element : mesh.elements)
      {
        if (element.dimension == 3)
          throw InputError("the mesh has volumes. A section is a mesh of surfaces.");
        if (element.dimension < 2)
          continue;
        std::vector<dealii::Point<2>> points;
        for (const unsigned int node : element.nodes)
          points.emplace_back(mesh.nodes[used_nodes.emplace_back(node)][0], mesh.nodes[node][1]);
        if (const auto [first, is_new] = groups.emplace(element.nodes, element.group); !is_new)
          throw InputError(
            fmt::format("the element at ({:.6g}, {:.6g}) is given twice, in the physical groups "
                        "\"{}\" and \"{}\". Groups name materials, so they may not overlap.",
                        points[0][0], points[0][1], first->second, element.group));
        elements.push_back({element.group.empty() ? "mesh" : element.group, element_patch(points)});
        numbers[element.group].insert(element.group_number);
      }

      // A part can also be called by the number of its group, unless several groups share its name
      // or that number is another group's name.
      for (const auto &[name, its_numbers] : numbers)
        if (const std::string number = std::to_string(*its_numbers.begin());
            !name.empty() && its_numbers.size() == 1 && !numbers.contains(number))
          names_by_number[number] = name;
      if (elements.empty())
        throw InputError("the mesh has no triangles or quadrilaterals. If there are physical "
                         "groups, Gmsh saves their elements only.");
      check_nodes(mesh, used_nodes);
    }

    /// Refuse nodes that lie off the plane, or at the same place as another.
    static void
    check_nodes(const GmshFile &mesh, const std::vector<unsigned int> &used)
    {
      const dealii::Point<3> &first = mesh.nodes[used[0]];
      double size = 0;
      for (const unsigned int node : used)
        size = std::max(size, mesh.nodes[node].distance(first));

      std::map<std::pair<long, long>, unsigned int> by_place;
      for (const unsigned int node : used)
      {
        const dealii::Point<3> &x = mesh.nodes[node];
        const dealii::Tensor<1, 3> place = (x - first) / (1e-9 * size);
        if (!(std::abs(place[2]) < 100))
          throw InputError(fmt::format("the node at ({:.6g}, {:.6g}, {:.6g}) lies off the plane z "
                                       "= {:.6g}. Draw the section parallel to the x-y plane.",
                                       x[0], x[1], x[2], first[2]));
        if (by_place.try_emplace({std::lround(place[0]), std::lround(place[1])}, node)
              .first->second != node)
          throw InputError(
            fmt::format("two nodes lie at ({:.6g}, {:.6g}), so the section may be joined or slit "
                        "there. Merge them with Gmsh's Coherence, or open a gap.",
                        x[0], x[1]));
      }
    }

    std::string file;
    double scale = 1;
    std::vector<Patch> elements;
  };

  TENON_REGISTER_PLUGIN(
    Shape,
    MeshShape,
    "mesh",
    "Triangles or quadrilaterals of first or second order, from a Gmsh file of version 2.2 or 4.1. "
    "A physical group is made of the material of its name, if there is one.");
} // namespace Tenon::internal
