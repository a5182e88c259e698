#pragma once

#include "base/dense.h"

#include <deal.II/lac/full_matrix.h>

namespace Tenon::internal
{
  /**
   * Body::mass() for a cell whose unknowns go in vectors of three. Entry (i, j) of @p products
   * integrates the density times the shape functions of the vectors i and j, and applies to each of
   * the three components. Only its lower triangle is read, so the result is exactly symmetric.
   */
  inline dealii::FullMatrix<double>
  mass_of_vectors(const MatrixXd &products)
  {
    AssertDimension(products.rows(), products.cols());
    const std::size_t n = products.isZero(0) ? 0 : 3 * products.rows();
    dealii::FullMatrix<double> mass(n);
    for (Index i = 0; i < static_cast<Index>(n); ++i)
      for (Index j = i % 3; j <= i; j += 3)
        mass(i, j) = mass(j, i) = products(i / 3, j / 3);
    return mass;
  }
} // namespace Tenon::internal
