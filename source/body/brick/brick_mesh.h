#pragma once

#include <tenon/section/section_mesh.h>

#include <mpi.h>

namespace Tenon::internal
{
  /// A cell of a brick, which is the product of a cell of the section and an element of the axis.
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

  /// Let p4est deal out the cells of a brick, and return this rank's, sorted by key. All ranks must
  /// call this together.
  std::vector<BrickCell> distribute_brick_cells(const SectionMesh &section,
                                                unsigned int n_axial_elements,
                                                MPI_Comm communicator);
} // namespace Tenon::internal
