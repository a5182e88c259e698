#include "section/law/mode_matching.h"

namespace Tenon::internal
{
  namespace
  {
    /**
     * Entry (k, a) is the mean of the k-th monomial of turn * zeta / radius times pi_a, weighted by
     * the axial modulus. These numbers describe the section and its modes without regard to the
     * mesh.
     */
    MatrixXd
    monomial_means(const SectionLaws &laws, const Eigen::Matrix2d &turn, const double radius)
    {
      constexpr int degree = 7;
      MatrixXd means =
        MatrixXd::Zero((degree + 1) * (degree + 2) / 2, laws.strains.beam_strains.n_modes);
      for (const PatchGrid &grid : grids_of(*laws.strains.mesh))
      {
        const MatrixXd modes = laws.strains.modes_on(grid);
        const Eigen::ArrayXXd zeta = modes.middleCols<2>(1) * (turn.transpose() / radius);
        MatrixXd monomials(modes.rows(), means.rows());
        Eigen::ArrayXd first = grid.region->axial_modulus * flattened(grid.area);
        for (Index i = 0, k = 0; i <= degree; ++i, first *= zeta.col(0))
        {
          monomials.col(k++) = first;
          for (Index j = 1; i + j <= degree; ++j, ++k)
            monomials.col(k) = monomials.col(k - 1).array() * zeta.col(1);
        }
        means += monomials.transpose() * modes;
      }
      return means / laws.mode_products(0, 0);
    }
  } // namespace

  std::optional<MatrixXd>
  match_extra_modes(const SectionLaws &first,
                    const SectionLaws &second,
                    const Eigen::Matrix2d &turn)
  {
    const Index m = first.strains.beam_strains.n_modes - 3;
    const Index n = second.strains.beam_strains.n_modes - 3;
    if (m == 0 || n == 0)
      return {};
    if (&first == &second && turn.isIdentity(1e-6))
      return MatrixXd::Identity(n, n);

    // The sections count as equal if their axial rigidities and their moments agree this closely.
    constexpr double tolerance = 2e-3;
    if (std::abs(second.mode_products(0, 0) / first.mode_products(0, 0) - 1) > tolerance)
      return {};
    const double radius =
      std::ranges::max(first.outermost_points, {}, &dealii::Point<2>::norm).norm();
    const MatrixXd a = monomial_means(first, Eigen::Matrix2d::Identity(), radius);
    const MatrixXd b = monomial_means(second, turn, radius);
    if ((a.col(0) - b.col(0)).norm() > tolerance)
      return {};

    // Both sides must describe the same displacement, so fit its means against the monomials by
    // least squares.
    return solve_dense(b.rightCols(n).transpose() * b.rightCols(n),
                       b.rightCols(n).transpose() * a.rightCols(m));
  }
} // namespace Tenon::internal
