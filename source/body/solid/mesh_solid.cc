#include <tenon/base/exceptions.h>

#include "base/memory.h"
#include "base/text.h"
#include "body/solid/mesh_solid.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/affine_constraints.h>

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Owns a DoFHandlerBody together with the deal.II objects that must outlive it.
    class Discretization
    {
    public:
      Discretization(const MeshSolid &solid, MPI_Comm communicator)
        : triangulation(communicator)
        , fe(dealii::FE_Q<3>(solid.degree), 3)
        , dof_handler(triangulation)
        , mapping(std::min(solid.degree, 2U))
      {
        make_mesh(solid);
        dof_handler.distribute_dofs(fe);
        dealii::IndexSet relevant;
        dealii::DoFTools::extract_locally_relevant_dofs(dof_handler, relevant);
        constraints.reinit(relevant);
        for (const dealii::types::boundary_id boundary : solid.fixed_faces)
          dealii::DoFTools::make_zero_boundary_constraints(dof_handler, boundary, constraints);
        constraints.close();

        if (solid.mesh.is_curved)
          follow_curved_cells(solid.mesh);
        std::vector<std::shared_ptr<const Material>> materials;
        for (const auto &[group, material] : solid.materials)
          materials.push_back(material);
        body.emplace(dof_handler, constraints,
                     DoFHandlerBody::AdditionalData{
                       .material = [materials](const dealii::types::material_id id)
                       { return materials.at(id); },
                       .mapping = solid.mesh.is_curved ? &mapping : nullptr});
      }

    private:
      void
      make_mesh(const MeshSolid &solid)
      {
        std::vector<dealii::CellData<3>> cells;
        for (const HexahedralMesh::Hexahedron &hexahedron : solid.mesh.cells)
        {
          cells.emplace_back().vertices.assign(hexahedron.vertices.begin(),
                                               hexahedron.vertices.end());
          cells.back().material_id =
            std::distance(solid.materials.begin(), solid.materials.find(hexahedron.group));
        }
        triangulation.create_triangulation(solid.mesh.vertices, cells, {});
        for (const auto &face : triangulation.active_face_iterators())
        {
          std::array<unsigned int, 4> key = {face->vertex_index(0), face->vertex_index(1),
                                             face->vertex_index(2), face->vertex_index(3)};
          std::ranges::sort(key);
          if (const auto found = solid.boundary_ids.find(key); found != solid.boundary_ids.end())
            face->set_boundary_id(found->second);
        }
        triangulation.refine_global(solid.n_refinements);
      }

      /// Put the mapping's support points of each refined cell on the quadratic map of its coarse
      /// cell.
      void
      follow_curved_cells(const HexahedralMesh &mesh)
      {
        const std::vector<dealii::Point<3>> nodes =
          dealii::FE_Q<3>(mapping.get_degree()).get_unit_support_points();
        mapping.initialize(triangulation,
                           [&](dealii::Triangulation<3>::cell_iterator cell)
                           {
                             std::vector<dealii::Point<3>> points = nodes;
                             for (; cell->level() > 0; cell = cell->parent())
                             {
                               unsigned int child = 0;
                               while (cell->parent()->child(child) != cell)
                                 ++child;
                               for (dealii::Point<3> &point : points)
                                 point =
                                   dealii::GeometryInfo<3>::child_to_cell_coordinates(point, child);
                             }
                             for (dealii::Point<3> &point : points)
                               point = mesh.cells[cell->index()].position(point);
                             return points;
                           });
      }

      dealii::parallel::distributed::Triangulation<3> triangulation;
      dealii::FESystem<3> fe;
      dealii::DoFHandler<3> dof_handler;
      dealii::MappingQCache<3> mapping;
      dealii::AffineConstraints<double> constraints;

    public:
      std::optional<DoFHandlerBody> body;
    };
  } // namespace

  dealii::types::boundary_id
  MeshSolid::use_face(const std::string &name)
  {
    const auto found = mesh.faces.find(collapse_spaces(name));
    if (found == mesh.faces.end())
    {
      std::vector<std::string> names;
      for (const auto &face : mesh.faces)
        names.push_back(face.first);
      throw InputError(
        fmt::format("the mesh has no physical surface \"{}\". {}", name, suggest(name, names)));
    }

    used_faces.push_back(found->first);
    for (const std::array<unsigned int, 4> &face : found->second)
    {
      if (const auto uses = mesh.face_uses.find(face);
          uses == mesh.face_uses.end() || uses->second != 1)
        throw InputError(
          fmt::format("the surface \"{}\" is not on the boundary of the hexahedra.", name));
      if (const auto id = boundary_ids.try_emplace(face, used_faces.size()).first->second;
          id != used_faces.size())
        throw InputError(fmt::format("the surface \"{}\" overlaps \"{}\", which is fixed or linked "
                                     "already. Use a Tie for a second joint.",
                                     name, used_faces[id - 1]));
    }
    return used_faces.size();
  }

  std::shared_ptr<const DoFHandlerBody>
  MeshSolid::discretize(MPI_Comm communicator) const
  {
    // This estimates the memory of the matrix alone, with its copy in the solver.
    const double n_cells = static_cast<double>(mesh.cells.size()) * std::pow(8., n_refinements);
    require_memory(n_cells * 9 * std::pow(degree * (degree + 2), 3) * 24, "this mesh",
                   communicator);
    const auto discretization = std::make_shared<Discretization>(*this, communicator);
    return {discretization, &discretization->body.value()};
  }
} // namespace Tenon::internal
