#pragma once

#include <tenon/body/dof_handler_body.h>

#include "body/solid/hexahedral_mesh.h"

namespace Tenon::internal
{
  /// Describes a solid of Lagrange hexahedra on a mesh from a file, and makes a DoFHandlerBody of
  /// it.
  struct MeshSolid
  {
    /// The boundary id for a physical surface. Throws an InputError if it cannot have one.
    dealii::types::boundary_id use_face(const std::string &name);

    /// Distributes the mesh by p4est, and refines it. Collective.
    std::shared_ptr<const DoFHandlerBody> discretize(MPI_Comm communicator) const;

    HexahedralMesh mesh;
    /// The material of each physical volume.
    std::map<std::string, std::shared_ptr<const Material>> materials = {};
    unsigned int degree = 2;
    unsigned int n_refinements = 0;
    std::vector<dealii::types::boundary_id> fixed_faces = {};

    /// The names of the boundary ids 1, 2, ..., and the id of each of their faces.
    std::vector<std::string> used_faces = {};
    std::map<std::array<unsigned int, 4>, dealii::types::boundary_id> boundary_ids = {};
  };
} // namespace Tenon::internal
