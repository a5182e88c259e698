#pragma once

#include <tenon/body/dof_handler_body.h>

#include "body/solid/solid_mesh.h"

namespace Tenon::internal
{
  /// Describes a solid of Lagrange elements on a mesh from a file, and makes a DoFHandlerBody of
  /// it.
  struct MeshSolid
  {
    /// The boundary id for a face, or for several with commas between their names. Throws an
    /// InputError if it cannot have one.
    dealii::types::boundary_id use_face(const std::string &name);

    /// Have each cell split into eight that many times. Throws an InputError if that would not fit
    /// into memory.
    void refine(unsigned int n_times);

    /// Distributes hexahedra by p4est, and tetrahedra by METIS. Collective.
    std::shared_ptr<const DoFHandlerBody> discretize(MPI_Comm communicator) const;

    SolidMesh mesh;
    /// The material of each physical volume.
    std::map<std::string, std::shared_ptr<const Material>> materials = {};
    unsigned int degree = 2;
    /// Those that are left to p4est.
    unsigned int n_refinements = 0;
    std::vector<dealii::types::boundary_id> fixed_faces = {};

    /// The names of the boundary ids 1, 2, ..., and the id of each of their faces.
    std::vector<std::string> used_faces = {};
    std::map<SolidMesh::Facet, dealii::types::boundary_id> boundary_ids = {};
  };
} // namespace Tenon::internal
