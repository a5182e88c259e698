#pragma once

#include "system/system_layout.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

/// The cells' part of the tangent. A cubic brick's cell has 37,000 entries and shares most of them
/// with 63 others, which the generic ways of deal.II and Epetra handle slowly.
namespace Tenon::internal
{
  void add_cell_couplings(const SystemLayout &layout, dealii::DynamicSparsityPattern &pattern);

  void add_cell_matrix(const std::vector<DofIndex> &dofs,
                       const dealii::FullMatrix<double> &values,
                       dealii::TrilinosWrappers::SparseMatrix &matrix);
} // namespace Tenon::internal
