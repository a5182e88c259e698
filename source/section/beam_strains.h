#pragma once

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * The strains of a beam with x = sum_a pi_a(zeta) y_a(s) and pi = (1, zeta1, zeta2, ...).
   *
   * The Green strain depends on the Gram matrix of the vectors V = (y_1, ..., y_0', y_1', ...):
   * the directors, then the derivatives of all y_a. Strain k belongs to the k-th pair i <= j and is
   * the change of V_i . V_j, halved if i = j.
   */
  class BeamStrains
  {
  public:
    explicit BeamStrains(const Index n_modes)
      : n_modes(n_modes)
    {
      for (Index i = 0; i < n_vectors(); ++i)
        for (Index j = i; j < n_vectors(); ++j)
          pairs.push_back({i, j});
    }

    Index
    size() const
    {
      return length_of(pairs);
    }

    Index
    n_vectors() const
    {
      return 2 * n_modes - 1;
    }

    /// The vector y_a, for a >= 1.
    static Index
    director(const Index mode)
    {
      return mode - 1;
    }

    /// The vector y_a'.
    Index
    derivative(const Index mode) const
    {
      return n_modes - 1 + mode;
    }

    bool
    is_derivative(const Index vector) const
    {
      return vector >= derivative(0);
    }

    Index
    mode_of(const Index vector) const
    {
      return is_derivative(vector) ? vector - derivative(0) : vector + 1;
    }

    /// The strain of the vectors i <= j.
    Index
    between(const Index i, const Index j) const
    {
      return i * n_vectors() - i * (i + 1) / 2 + j;
    }

    /// The strains of a rigid section under unit shears, stretch, curvatures and twist, as columns.
    MatrixXd
    classical() const
    {
      const Index tangent = derivative(0);
      MatrixXd e = MatrixXd::Zero(size(), 6);
      e(between(director(1), tangent), 0) = 1;
      e(between(director(2), tangent), 1) = 1;
      e(between(tangent, tangent), 2) = 1;
      e(between(tangent, derivative(2)), 3) = 1;
      e(between(tangent, derivative(1)), 4) = -1;
      e(between(director(2), derivative(1)), 5) = 1;
      e(between(director(1), derivative(2)), 5) = -1;
      return e;
    }

    /**
     * A matrix with a row per strain, laid out for BeamKernel. A strain's variation is a shape
     * function or its derivative, times another vector: rows go by that kind and that vector, and
     * columns by the given column and the mode that is varied.
     */
    MatrixXd
    spread(const MatrixXd &matrix) const
    {
      MatrixXd result = MatrixXd::Zero(2 * n_vectors(), n_modes * matrix.cols());
      for (Index k = 0; k < size(); ++k)
        for (const auto &[varied, other] : {pairs[k], {pairs[k][1], pairs[k][0]}})
          result((is_derivative(varied) ? n_vectors() : 0) + other,
                 Eigen::seqN(mode_of(varied), matrix.cols(), n_modes)) = matrix.row(k);
      return result;
    }

    Index n_modes;
    std::vector<std::array<Index, 2>> pairs;
  };
} // namespace Tenon::internal
