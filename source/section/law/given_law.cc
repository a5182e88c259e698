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

  void
  GivenLaw::straighten(SectionLaw &law, const MatrixXd &mode_products)
  {
    // With the radius of gyration r, the rectangle has the moment E I k (1 - 5.6 r^2 k^2). Of that
    // loss, 2 comes from directors that shrink, so they are made ten times as stiff.
    const BeamStrains &beam = law.strains.beam_strains;
    const double axial = mode_products(0, 0);
    MatrixXd springs = MatrixXd::Zero(beam.size(), beam.size());
    for (const Index k : {beam.between(0, 0), beam.between(0, 1), beam.between(1, 1)})
      springs(k, k) = 9 * axial;

    // The energy 0.95 E I r^2 k^4 makes up for the rest, about the weak axis. The deviator of
    // y_a' . y_b' gives k^4 without the twist. In a curved member it would act under small loads.
    if (law.curvature[0] == 0 && law.curvature[1] == 0)
    {
      const Eigen::Vector2d first = mode_products.block<2, 1>(1, 0);
      const Eigen::Matrix2d I = mode_products.block<2, 2>(1, 1) - first * first.transpose() / axial;
      const double weak = (I.trace() - std::hypot(I(0, 0) - I(1, 1), 2 * I(0, 1))) / 2;
      const auto between_rates = [&](const Index a, const Index b) -> VectorXd
      { return VectorXd::Unit(beam.size(), beam.between(beam.derivative(a), beam.derivative(b))); };
      for (const VectorXd &deviator :
           {VectorXd(between_rates(1, 1) - between_rates(2, 2)), between_rates(1, 2)})
        springs += 7.6 * weak * weak / axial * deviator * deviator.transpose();
    }
    law.add_springs(springs);
  }
} // namespace Tenon::internal
