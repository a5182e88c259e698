#include "section/law/given_law.h"
#include "section/law/section_law.h"

namespace Tenon::internal
{
  Matrix6d
  strains_about(const Eigen::Vector2d &point)
  {
    Matrix6d shift = Matrix6d::Identity();
    shift(0, 5) = -point[1];
    shift(1, 5) = point[0];
    shift(2, 3) = point[1];
    shift(2, 4) = -point[0];
    return shift;
  }

  void
  GivenLaw::impose_on(SectionLaw &law, const MatrixXd &straight) const
  {
    const MatrixXd U = law.strains.beam_strains.classical_with_warping();
    const MatrixXd K = U.transpose() * straight * U;
    MatrixXd wanted = MatrixXd::Zero(K.rows(), K.cols());
    wanted.topLeftCorner<6, 6>() = stiffness;
    if (K.rows() > 6)
    {
      // The rectangle resists any amplitude of warping but its free one, which is alpha times the
      // rate of twist. That part stays, and Vlasov's energy of the twist's second derivative joins
      // it.
      const double alpha = -K(6, 5) / K(6, 6);
      VectorXd excess = VectorXd::Unit(K.rows(), 6);
      excess[5] = -alpha;
      wanted += K(6, 6) * excess * excess.transpose();
      wanted(7, 7) = warping_stiffness / (alpha * alpha);
    }

    // Curvature turns the rectangle's K into T^T K T, with a T near the identity. The same T
    // applies to the given stiffness.
    const MatrixXd curved = U.transpose() * law.tangent_at_rest * U;
    const MatrixXd T = solve_dense(MatrixXd(K.llt().matrixU()), MatrixXd(curved.llt().matrixU()));
    law.change_stiffness(U, T.transpose() * wanted * T);
  }
} // namespace Tenon::internal
