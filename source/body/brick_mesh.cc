#include "body/brick_mesh.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

namespace Tenon::internal
{
  std::vector<BrickCell>
  distribute_brick_cells(const SectionMesh &section,
                         const unsigned int n_axial_elements,
                         MPI_Comm communicator)
  {
    // A lattice of unit cubes, in which the boxes lie side by side with gaps between them.
    std::vector<dealii::Point<3>> vertices;
    std::vector<dealii::CellData<3>> cubes;
    unsigned int left = 0;
    for (const NurbsPatch &patch : section.patches)
    {
      const unsigned int n_1 = patch.bases[0].n_elements();
      const unsigned int n_2 = patch.bases[1].n_elements();
      const unsigned int first = vertices.size();
      const auto vertex = [=](const unsigned int i, const unsigned int j, const unsigned int k)
      { return first + (j * (n_1 + 1) + i) * (n_axial_elements + 1) + k; };
      for (unsigned int j = 0; j <= n_2; ++j)
        for (unsigned int i = 0; i <= n_1; ++i)
          for (unsigned int k = 0; k <= n_axial_elements; ++k)
          {
            vertices.emplace_back(left + i, j, k);
            if (i == n_1 || j == n_2 || k == n_axial_elements)
              continue;
            dealii::CellData<3> &cube = cubes.emplace_back();
            for (unsigned int v = 0; v < 8; ++v)
              cube.vertices[v] = vertex(i + v % 2, j + v / 2 % 2, k + v / 4);
          }
      left += n_1 + 1;
    }

    dealii::parallel::distributed::Triangulation<3> triangulation(communicator);
    triangulation.create_triangulation(vertices, cubes, {});

    std::vector<BrickCell> cells;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        cells.push_back({cell->index() / n_axial_elements, cell->index() % n_axial_elements});
    return cells;
  }
} // namespace Tenon::internal
