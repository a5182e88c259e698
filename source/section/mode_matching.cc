#include "section/mode_matching.h"

namespace Tenon::internal
{
  namespace
  {
    /// The weighted means of the monomials times 1, and times each mode: a row per monomial.
    MatrixXd
    monomial_means(const SectionLaws &laws, const Eigen::Matrix2d &turn, const double radius)
    {
      constexpr int degree = 7;
      MatrixXd means =
        MatrixXd::Zero((degree + 1) * (degree + 2) / 2, laws.strains.beam_strains.n_modes);
      VectorXd monomials(means.rows());
      for (const SectionMesh::Cell &cell : laws.strains.mesh->cells)
        for (const SectionMesh::Sample &point : cell.points)
        {
          const Eigen::Vector2d zeta =
            turn * Eigen::Vector2d(point.position[0], point.position[1]) / radius;
          Index k = 0;
          for (int i = 0; i <= degree; ++i)
            for (int j = 0; i + j <= degree; ++j)
              monomials[k++] = std::pow(zeta[0], i) * std::pow(zeta[1], j);
          means += cell.region->axial_modulus * point.area * monomials *
                   laws.strains.modes_at(cell, point).col(0).transpose();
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

    const double radius =
      std::ranges::max(first.outermost_points, {}, &dealii::Point<2>::norm).norm();
    const MatrixXd a = monomial_means(first, Eigen::Matrix2d::Identity(), radius);
    const MatrixXd b = monomial_means(second, turn, radius);
    if ((a.col(0) - b.col(0)).norm() > 2e-3 ||
        std::abs(second.mode_products(0, 0) / first.mode_products(0, 0) - 1) > 2e-3)
      return {};

    // Both sides must describe one displacement, as far as the monomials can tell.
    return solve_dense(b.rightCols(n).transpose() * b.rightCols(n),
                       b.rightCols(n).transpose() * a.rightCols(m));
  }
} // namespace Tenon::internal
