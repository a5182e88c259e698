#pragma once

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * Numbers the strains of a beam with x = sum_a pi_a(zeta) y_a(s) and pi = (1, zeta1, zeta2, ...).
   * With three modes this is Eq. (A.3) of the paper, where y_0 is the axis and y_1 and y_2 are the
   * directors. Tenon allows more modes, so that restrained warping causes stress.
   *
   * The Green strain depends only on the scalar products of the vectors V = (y_1, ..., y_0', y_1',
   * ...): the directors, then the derivatives of all y_a along the axis. Strain k belongs to the
   * k-th pair i <= j, and is the change of V_i . V_j from rest, halved if i = j. Three modes give
   * 15 strains. Those between two derivatives are the coefficients of the axial strain in
   * Eq. (A.5).
   */
  class BeamStrains
  {
  public:
    explicit BeamStrains(const Index n_modes)
      : n_modes(n_modes)
    {
      AssertIndexRange(2, n_modes);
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

    /// The place of y_a among the vectors, for the mode a >= 1.
    static Index
    director(const Index mode)
    {
      Assert(mode >= 1, dealii::ExcMessage("The axis is no director."));
      return mode - 1;
    }

    /// The place of y_a' among the vectors.
    Index
    derivative(const Index mode) const
    {
      AssertIndexRange(mode, n_modes);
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

    /// The number of the strain between the vectors i <= j.
    Index
    between(const Index i, const Index j) const
    {
      AssertIndexRange(j, n_vectors());
      AssertIndexRange(i, j + 1);
      return i * n_vectors() - i * (i + 1) / 2 + j;
    }

    /// The six columns are the strains of a straight member with a rigid section under two unit
    /// shears, a unit stretch, two unit curvatures and a unit rate of twist, to first order.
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

    /// The same with two more columns if there is a fourth mode: for a unit amplitude of that mode
    /// along the axis, and for a unit derivative of the amplitude.
    MatrixXd
    classical_with_warping() const
    {
      if (n_modes == 3)
        return classical();
      MatrixXd e = MatrixXd::Zero(size(), 8);
      e.leftCols<6>() = classical();
      e(between(director(3), derivative(0)), 6) = 1;
      e(between(derivative(0), derivative(3)), 7) = 1;
      return e;
    }

    /**
     * Rearrange a matrix with a row per strain for BeamKernel::derivative_times().
     *
     * The variation of a strain is dV_i . V_j + dV_j . V_i, where dV_i is the variation of one
     * mode's unknowns times a shape function or its derivative. The result has a row for each of
     * those two kinds of factor and each other vector V_j, and a column for each given column and
     * each varied mode.
     */
    MatrixXd
    spread(const MatrixXd &matrix) const
    {
      AssertDimension(matrix.rows(), size());
      MatrixXd result = MatrixXd::Zero(2 * n_vectors(), n_modes * matrix.cols());
      for (Index k = 0; k < size(); ++k)
        for (const auto &[varied, other] : {pairs[k], {pairs[k][1], pairs[k][0]}})
          result((is_derivative(varied) ? n_vectors() : 0) + other,
                 Eigen::seqN(mode_of(varied), matrix.cols(), n_modes)) = matrix.row(k);
      return result;
    }

    Index n_modes;
    /// The two vectors of each strain.
    std::vector<std::array<Index, 2>> pairs;
  };
} // namespace Tenon::internal
