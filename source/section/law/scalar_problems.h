#pragma once

#include "section/patch_grid.h"

/// Problems with one unknown per node of a section. Each has a solution for each column of loads.
namespace Tenon::internal
{
  /// The splines whose integrals against the shape functions are the loads.
  MatrixXd solve_projection(const SectionMesh &mesh,
                            const std::vector<PatchGrid> &grids,
                            const MatrixXd &loads);

  /// Laplace's equation with a free boundary. Each column of loads must sum to zero, and each
  /// solution has an arbitrary constant.
  MatrixXd solve_laplace(const SectionMesh &mesh,
                         const std::vector<PatchGrid> &grids,
                         const MatrixXd &loads);
} // namespace Tenon::internal
