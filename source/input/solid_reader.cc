#include "body/solid/mesh_solid.h"
#include "body/solid/step_file.h"
#include "input/load_reader.h"
#include "input/solid_reader.h"
#include "material/beam_material.h"
#include "material/turned_material.h"

namespace Tenon::internal
{
  namespace
  {
    /// The values of a solid's keys, from which the solid is built.
    struct SolidKeys
    {
      struct Link
      {
        std::string joint;
        std::string face = {};
        SolidLink link = {};
      };

      /// Run @p action, and turn an InputError that it throws into a ValueError about @p key.
      template <typename Action>
      static auto
      about(const std::string &key, const Action &action)
      {
        try
        {
          return action();
        }
        catch (const InputError &error)
        {
          throw ValueError(key, error.what());
        }
      }

      void
      assign_materials(const Catalog<Filling> &catalog, MeshSolid &solid)
      {
        bool has_fibres = false;
        for (const SolidMesh::Cell &cell : solid.mesh.cells)
          if (std::shared_ptr<const Material> &material = solid.materials[cell.group]; !material)
          {
            const Filling chosen =
              catalog.parts.contains(cell.group) ? catalog.find(cell.group) : filling;
            material = chosen.material;
            used_materials.insert(chosen.material_name);
            if (!material)
              throw ValueError("Material",
                               fmt::format("the physical volume \"{}\" has none. Set this key, or "
                                           "name the volume like a material.",
                                           cell.group));

            if (is_for_beams_only(*material))
              throw ValueError("Material",
                               fmt::format("\"{}\" {}", chosen.material_name, why_not_in_solids));
            has_fibres = has_fibres || !material->is_isotropic();
            if (!material->is_isotropic())
              material = turned(material, fibres.axes());
          }
        if (fibres.is_given() && !has_fibres)
          throw InputError("the fibres have no effect: all materials are isotropic.");
      }

      SolidMesh
      read_mesh() const
      {
        if (!is_step_file(file) && mesh_size)
          throw ValueError("Mesh size", "only a STEP file is meshed. Use Refinements for a mesh.");
        const std::optional<double> size =
          mesh_size ? std::optional(*mesh_size / scale) : std::nullopt;
        SolidMesh mesh =
          about("File",
                [&] {
                  return SolidMesh(
                    is_step_file(file) ? mesh_of_step_file(file, size) : GmshFile(file), scale);
                });
        if (mesh.cells[0].is_tetrahedron() && degree > 2)
          throw ValueError("Degree", "that of tetrahedra is at most 2. Raise Refinements instead.");
        return mesh;
      }

      Solid
      build(const std::string &name,
            const Catalog<Filling> &materials,
            const Catalog<unsigned int> &joints)
      {
        const auto solid = std::make_shared<MeshSolid>(MeshSolid{read_mesh()});
        const std::string description = solid->mesh.description();
        solid->degree = degree;
        about("Refinements", [&] { solid->refine(n_refinements); });
        assign_materials(materials, *solid);
        for (const std::string &face : fixed_faces)
          solid->fixed_faces.push_back(about("Fixed faces", [&] { return solid->use_face(face); }));

        Solid part{name,
                   [solid](MPI_Comm communicator) { return solid->discretize(communicator); }};
        for (const Link &given : links)
        {
          SolidLink &link = part.links.emplace_back(given.link);
          link.joint = joints.find(given.joint);
          link.boundary = solid->use_face(given.face);
        }
        part.loads.assign(loads.begin(), loads.end());
        part.description = description;
        return part;
      }

      std::string file;
      double scale = 1;
      std::optional<double> mesh_size;
      Filling filling;
      Fibres fibres;
      unsigned int degree = 2;
      unsigned int n_refinements = 0;
      std::vector<std::string> fixed_faces;
      std::deque<Link> links;
      std::deque<SolidLoad> loads;
      std::set<std::string> used_materials;
    };
  } // namespace

  void
  declare_solid(const std::string &name,
                ParameterSet &keys,
                const Catalog<Filling> &materials,
                const Catalog<unsigned int> &joints,
                Model &model,
                std::set<std::string> &used_materials)
  {
    const auto input = std::make_shared<SolidKeys>();
    keys
      .add("File", input->file,
           "A Gmsh mesh of tetrahedra or hexahedra, or a STEP file, in global coordinates.")
      .required()
      .path();
    keys.add("Scale", input->scale, "The factor on the file's coordinates.").above(0);
    keys
      .add("Mesh size", input->mesh_size,
           "For a STEP file: the edge of the tetrahedra, after the Scale. They are smaller on "
           "curved faces. By default there are a few thousand.")
      .above(0);
    materials.declare_reference(
      keys, "Material", input->filling,
      "The name of the material, but for physical volumes that are named like another.");
    keys.add("Fibre direction", input->fibres.direction,
             "Axis 1 of an anisotropic material. By default z.");
    keys.add("Ply normal", input->fibres.ply_normal,
             "Its axis 3, once made normal to the fibres. By default y, or x for fibres along y.");
    keys
      .add("Degree", input->degree,
           "Of the Lagrange elements. The first is far too stiff in bending.")
      .at_least(1)
      .at_most(4);
    keys.add("Refinements", input->n_refinements, "How often every cell is split into eight.")
      .at_most(10);
    keys.add("Fixed faces", input->fixed_faces,
             "Faces that cannot move. To get a reaction, link the face to a fixed "
             "joint instead.");
    keys.add_named_subsections("Link", "How a face is tied to the joint of this name.",
                               [input](const std::string &joint, ParameterSet &own)
                               {
                                 SolidKeys::Link &given =
                                   input->links.emplace_back(SolidKeys::Link{joint});
                                 own
                                   .add("Face", given.face,
                                        "The name or number of a face, or several. Direction 3 is "
                                        "the outward normal, or the axis of a hole.")
                                   .required();
                                 own.add("Up", given.link.up, "Its direction 2, as for a member.");
                                 own.add_plugin("Clamping", given.link.type, "partial",
                                                "How much of the face's motion the joint holds.");
                               });
    keys.add_named_subsections(
      "Load", "A rise in temperature throughout the solid.",
      [input](const std::string &, ParameterSet &own)
      {
        SolidLoad &load = input->loads.emplace_back();
        declare_case(own, load.load_case);
        own.add("Temperature", load.temperature, "The final rise at the global origin.");
        own.add("Temperature gradient", load.temperature_gradient, "Its slopes along x, y and z.");
      });
    keys.after_reading(
      [name, input, &materials, &joints, &model, &used_materials]
      {
        if (std::ranges::count(model.members, name, &Member::name) > 0)
          throw InputError("a member has the same name. Rename one.");
        model.solids.push_back(input->build(name, materials, joints));
        used_materials.merge(input->used_materials);
      });
  }
} // namespace Tenon::internal
