#include "base/collective.h"
#include "body/beam/beam.h"
#include "measure/stabilization.h"

namespace Tenon::internal
{
  namespace
  {
    /**
     * Whether a cell's elements turn far enough for false buckling, though not so far as to be
     * warned of. Stabilizing changes results a little, so the paper's beam gets it only then.
     */
    bool
    may_buckle_falsely(const Structure &structure, const PlacedCell &cell, const State &state)
    {
      constexpr double harmless_turn = 0.4;
      const auto *beam = dynamic_cast<const Beam *>(cell.placed_body->body.get());
      if (beam == nullptr)
        return false;
      const MemberGeometry &geometry = structure.geometries[cell.placed_body->part];
      const std::vector<double> values = state.values_on(cell);
      return geometry.formulation == Formulation::locking_free && !geometry.is_stabilized &&
             beam->element_turn(cell.index, values) > harmless_turn &&
             beam->inspect_cell(cell.index, values) == Body::Condition::sound;
    }
  } // namespace

  std::optional<std::vector<MemberMesh>>
  stabilized_meshes(const Structure &structure, const State &state)
  {
    std::vector<unsigned int> local;
    for (const PlacedCell &cell : structure.cells)
      if (may_buckle_falsely(structure, cell, state))
        local.push_back(cell.placed_body->part);
    const std::vector<unsigned int> members = concatenate(structure.communicator, local);
    if (members.empty())
      return {};
    std::vector<MemberMesh> meshes = structure.meshes();
    for (const unsigned int member : members)
      meshes[member].is_stabilized = true;
    return meshes;
  }
} // namespace Tenon::internal
