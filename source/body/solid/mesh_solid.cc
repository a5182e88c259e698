#include <tenon/base/exceptions.h>

#include "base/memory.h"
#include "base/named_faces.h"
#include "base/text.h"
#include "body/solid/mesh_solid.h"
#include "body/solid/tetrahedra.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/affine_constraints.h>

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// The quadratic maps of a mesh's tetrahedra.
    class CurvedTetrahedra : public dealii::MappingFE<3>
    {
    public:
      explicit CurvedTetrahedra(const SolidMesh &mesh)
        : MappingFE(dealii::FE_SimplexP<3>(2))
      {
        for (const SolidMesh::Cell &cell : mesh.cells)
        {
          std::vector<dealii::Point<3>> &points = support_points.emplace_back();
          for (const dealii::Point<3> &reference : fe->get_unit_support_points())
            points.push_back(cell.position(reference));
        }
      }

      std::unique_ptr<dealii::Mapping<3>>
      clone() const override
      {
        return std::make_unique<CurvedTetrahedra>(*this);
      }

    private:
      std::vector<dealii::Point<3>>
      compute_mapping_support_points(
        const dealii::Triangulation<3>::cell_iterator &cell) const override
      {
        return support_points[cell->index()];
      }

      std::vector<std::vector<dealii::Point<3>>> support_points;
    };

    /// p4est knows no tetrahedra, so all ranks hold those, and own a part each.
    std::unique_ptr<dealii::Triangulation<3>>
    triangulation_for(const SolidMesh &mesh, MPI_Comm communicator)
    {
      using Shared = dealii::parallel::shared::Triangulation<3>;
      if (mesh.cells[0].is_tetrahedron())
        return std::make_unique<Shared>(communicator, Shared::none, true, Shared::partition_metis);
      return std::make_unique<dealii::parallel::distributed::Triangulation<3>>(communicator);
    }

    /// This estimates the memory of the matrix alone, with its copy in the solver.
    double
    bytes_per_cell(const MeshSolid &solid)
    {
      const double n = solid.degree;
      return 9 * 24 *
             (solid.mesh.cells[0].is_tetrahedron() ? 2.6 * std::pow(n, 4) :
                                                     std::pow(n * (n + 2), 3));
    }

    SolidMesh::Facet
    facet_at(const dealii::TriaAccessor<2, 3, 3> &face)
    {
      std::vector<unsigned int> vertices;
      for (const unsigned int v : face.vertex_indices())
        vertices.push_back(face.vertex_index(v));
      return SolidMesh::facet_of(vertices);
    }

    /// A body that knows in which of its mesh's faces the sides of its cells lie.
    class BodyWithFaces : public DoFHandlerBody, public NamedFaces
    {
    public:
      BodyWithFaces(const SolidMesh &mesh,
                    const dealii::DoFHandler<3> &dof_handler,
                    const dealii::AffineConstraints<double> &constraints,
                    AdditionalData data)
        : DoFHandlerBody(dof_handler, constraints, std::move(data))
      {
        const std::map<SolidMesh::Facet, unsigned int> indices = list_names(mesh);
        for (unsigned int patch = 0; const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
          {
            dealii::Triangulation<3>::cell_iterator coarse = cell;
            while (coarse->level() > 0)
              coarse = coarse->parent();
            for (const unsigned int f : cell->face_indices())
              if (const auto found =
                    cell->at_boundary(f) ? indices.find(facet_at(*coarse->face(f))) : indices.end();
                  found != indices.end())
                faces[{patch, cell->n_faces() == 4 ? sides_of_tetrahedron[f] : f}] = found->second;
            ++patch;
          }
      }

      const std::vector<std::string> &
      face_names() const override
      {
        return names;
      }

      std::optional<unsigned int>
      face_at(const unsigned int patch, const unsigned int side) const override
      {
        const auto found = faces.find({patch, side});
        return found != faces.end() ? std::optional(found->second) : std::nullopt;
      }

    private:
      /// The side of the collapsed cube that draws each face of a tetrahedron.
      static constexpr std::array<unsigned int, 4> sides_of_tetrahedron = {4, 2, 0, 1};

      /// Returns the index of each facet's name.
      std::map<SolidMesh::Facet, unsigned int>
      list_names(const SolidMesh &mesh)
      {
        std::map<SolidMesh::Facet, unsigned int> indices;
        for (const auto &[number, name] : mesh.face_names)
        {
          // A name is added for the facets that have none yet, and for those of each earlier one.
          std::map<std::string, unsigned int> added;
          for (const SolidMesh::Facet &facet : mesh.faces.at(name))
          {
            const std::string all =
              indices.contains(facet) ? names[indices[facet]] + " / " + name : name;
            if (added.try_emplace(all, names.size()).second)
              names.push_back(all);
            indices[facet] = added[all];
          }
        }
        return indices;
      }

      std::vector<std::string> names;
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> faces;
    };

    /// Owns a DoFHandlerBody together with the deal.II objects that must outlive it.
    class Discretization
    {
    public:
      Discretization(const MeshSolid &solid, MPI_Comm communicator)
        : triangulation(triangulation_for(solid.mesh, communicator))
        , dof_handler(*triangulation)
      {
        const bool has_tetrahedra = solid.mesh.cells[0].is_tetrahedron();
        make_mesh(solid);
        if (has_tetrahedra)
          dof_handler.distribute_dofs(dealii::FESystem<3>(dealii::FE_SimplexP<3>(solid.degree), 3));
        else
          dof_handler.distribute_dofs(dealii::FESystem<3>(dealii::FE_Q<3>(solid.degree), 3));
        dealii::IndexSet relevant;
        dealii::DoFTools::extract_locally_relevant_dofs(dof_handler, relevant);
        constraints.reinit(relevant);
        for (const dealii::types::boundary_id boundary : solid.fixed_faces)
          dealii::DoFTools::make_zero_boundary_constraints(dof_handler, boundary, constraints);
        constraints.close();

        if (solid.mesh.is_curved && !has_tetrahedra)
          follow_curved_hexahedra(solid.mesh, std::min(solid.degree, 2U));
        else if (solid.mesh.is_curved && solid.degree > 1)
          mapping = std::make_unique<CurvedTetrahedra>(solid.mesh);
        std::vector<std::shared_ptr<const Material>> materials;
        for (const auto &[group, material] : solid.materials)
          materials.push_back(material);
        body.emplace(solid.mesh, dof_handler, constraints,
                     DoFHandlerBody::AdditionalData{
                       .material = [materials](const dealii::types::material_id id)
                       { return materials.at(id); },
                       .mapping = mapping.get()});
      }

    private:
      void
      make_mesh(const MeshSolid &solid)
      {
        std::vector<dealii::CellData<3>> cells;
        for (const SolidMesh::Cell &cell : solid.mesh.cells)
        {
          cells.emplace_back().vertices.assign(cell.vertices.begin(), cell.vertices.end());
          cells.back().material_id =
            std::distance(solid.materials.begin(), solid.materials.find(cell.group));
        }
        triangulation->create_triangulation(solid.mesh.vertices, cells, {});
        for (const auto &face : triangulation->active_face_iterators())
          if (const auto found = face->at_boundary() ? solid.boundary_ids.find(facet_at(*face)) :
                                                       solid.boundary_ids.end();
              found != solid.boundary_ids.end())
            face->set_boundary_id(found->second);
        triangulation->refine_global(solid.n_refinements);
      }

      /// Put the mapping's support points of each refined cell on the quadratic map of its coarse
      /// cell.
      void
      follow_curved_hexahedra(const SolidMesh &mesh, const unsigned int degree)
      {
        const std::vector<dealii::Point<3>> nodes =
          dealii::FE_Q<3>(degree).get_unit_support_points();
        auto cache = std::make_unique<dealii::MappingQCache<3>>(degree);
        cache->initialize(*triangulation,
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
        mapping = std::move(cache);
      }

      std::unique_ptr<dealii::Triangulation<3>> triangulation;
      dealii::DoFHandler<3> dof_handler;
      std::unique_ptr<dealii::Mapping<3>> mapping;
      dealii::AffineConstraints<double> constraints;

    public:
      std::optional<BodyWithFaces> body;
    };
  } // namespace

  dealii::types::boundary_id
  MeshSolid::use_face(const std::string &name)
  {
    used_faces.push_back(collapse_spaces(name));
    for (const std::string &part :
         mesh.faces.contains(used_faces.back()) ? std::vector{name} : split(name, ','))
    {
      const auto found = mesh.faces.find(collapse_spaces(part));
      if (found == mesh.faces.end())
      {
        std::vector<std::string> names;
        for (const auto &face : mesh.faces)
          names.push_back(face.first);
        throw InputError(
          names.empty() ?
            "the mesh has no faces. If there are physical groups, Gmsh saves their elements only." :
            fmt::format("the mesh has no face \"{}\". {} --validate shows where each one is.",
                        trim(part), suggest(trim(part), names)));
      }
      for (const SolidMesh::Facet &facet : found->second)
      {
        if (const auto uses = mesh.facet_uses.find(facet);
            uses == mesh.facet_uses.end() || uses->second != 1)
          throw InputError(
            fmt::format("the surface \"{}\" is not on the boundary of the solid.", found->first));
        if (const auto id = boundary_ids.try_emplace(facet, used_faces.size()).first->second;
            id != used_faces.size())
          throw InputError(fmt::format("the surface \"{}\" overlaps \"{}\", which is fixed or "
                                       "linked already. Use a Tie for a second joint.",
                                       found->first, used_faces[id - 1]));
      }
    }
    return used_faces.size();
  }

  void
  MeshSolid::refine(const unsigned int n_times)
  {
    if (!mesh.cells[0].is_tetrahedron())
    {
      n_refinements += n_times;
      return;
    }
    require_memory(static_cast<double>(mesh.cells.size()) * std::pow(8., n_times) *
                     bytes_per_cell(*this),
                   "this mesh", MPI_COMM_SELF);
    for (unsigned int i = 0; i < n_times; ++i)
      split_tetrahedra(mesh);
  }

  std::shared_ptr<const DoFHandlerBody>
  MeshSolid::discretize(MPI_Comm communicator) const
  {
    const double n_cells = static_cast<double>(mesh.cells.size()) * std::pow(8., n_refinements);
    require_memory(n_cells * bytes_per_cell(*this), "this mesh", communicator);
    const auto discretization = std::make_shared<Discretization>(*this, communicator);
    return {discretization, &discretization->body.value()};
  }
} // namespace Tenon::internal
