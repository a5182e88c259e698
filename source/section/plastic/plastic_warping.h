#pragma once

#include "section/plastic/section_lattice.h"
#include "section/plastic/trial_states.h"

namespace Tenon::internal
{
  /**
   * A section that flows in shear or torsion warps otherwise than an elastic one. For each such
   * primary coordinate, this finds the further warping that makes the plastic work least, per unit
   * of that coordinate. It returns the nodal values, a column each, unless the gain is negligible.
   *
   * Like the elastic warping, these shapes have no part in common with the beam's modes.
   */
  struct PlasticWarping
  {
    PlasticWarping(const YieldCoordinates &coordinates,
                   const SectionLattice &lattice,
                   const TrialPoints &points);

    /// The strain of a FibreMaterial at each place of a mesh like the section's, for a unit of each
    /// shape.
    MatrixXd fibre_strains(const SectionMesh &mesh,
                           const std::vector<SectionMesh::Place> &places) const;

    MatrixXd shapes;

    /// The coordinate that each shape belongs to.
    std::vector<Index> sources;
  };
} // namespace Tenon::internal
