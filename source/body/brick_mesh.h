#pragma once

#include <tenon/section/section_mesh.h>

#include <mpi.h>

namespace Tenon::internal
{
  /// A cell of the section times an element of the axis.
  struct BrickCell
  {
    unsigned int section_cell;
    unsigned int axial_element;

    std::pair<unsigned int, unsigned int>
    key() const
    {
      return {section_cell, axial_element};
    }
  };

  /**
   * This rank's cells of a distributed triangulation with one cube for each cell of the brick. They
   * come sorted by key. Collective.
   */
  std::vector<BrickCell> distribute_brick_cells(const SectionMesh &section,
                                                unsigned int n_axial_elements,
                                                MPI_Comm communicator);
} // namespace Tenon::internal
