#include "body/brick/brick_mesh.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>

namespace Tenon::internal
{
  std::vector<BrickCell>
  distribute_brick_cells(const SectionMesh &section,
                         const unsigned int n_axial_elements,
                         MPI_Comm communicator)
  {
    // A row of cubes stands for the cells, one slice of the member after the other. Ranks then get
    // whole slices, and share as few unknowns as can be.
    const unsigned int n_in_slice = section.cells.size();
    const unsigned int n_cells = n_in_slice * n_axial_elements;
    dealii::parallel::distributed::Triangulation<3> triangulation(communicator);
    dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, {n_cells, 1, 1}, {},
                                                      dealii::Point<3>(n_cells, 1, 1));

    std::vector<BrickCell> cells;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        cells.push_back({cell->index() % n_in_slice, cell->index() / n_in_slice});
    std::ranges::sort(cells, {}, &BrickCell::key);
    return cells;
  }
} // namespace Tenon::internal
