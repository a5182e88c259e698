#pragma once

#include <tenon/model/member_mesh.h>
#include <tenon/model/model.h>

/// These functions give the sequence of meshes for a member that refines itself.
namespace Tenon::internal
{
  /// Refine the mesh in @p geometry until it suits the member's loads and follows its shape at
  /// rest.
  void choose_first_mesh(const Member &member, bool has_gravity, MemberGeometry &geometry);

  /// Return the next mesh for a member whose error is @p excess times what is allowed, or nothing
  /// if its mesh cannot be refined any further.
  std::optional<MemberMesh>
  finer_mesh(const MemberGeometry &geometry, Refinement refinement, double excess);

  /// The same for a beam that has yielded.
  std::optional<MemberMesh> finer_yielding_mesh(const MemberGeometry &geometry,
                                                Refinement refinement);

  /// Return the mesh on which a beam follows its yielding.
  MemberMesh yielding_mesh(const MemberGeometry &geometry, MemberMesh mesh, Refinement refinement);

  MemberMesh mesh_of(const MemberGeometry &geometry);
  void apply_mesh(const MemberMesh &mesh, MemberGeometry &geometry);
} // namespace Tenon::internal
