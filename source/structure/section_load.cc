#include "section/law/section_law.h"
#include "structure/section_load.h"

#include <unsupported/Eigen/AutoDiff>

namespace Tenon::internal
{
  SectionLoad::SectionLoad(const MemberLoad &load,
                           const MemberGeometry &geometry,
                           const double s,
                           const Instant &instant)
    : is_follower(load.is_follower)
    , frame_at_rest(to_eigen(geometry.axis.frame(s)).transpose())
  {
    // A force f at the point zeta works on the axis with f, and on director a with zeta_a f.
    const Vector3 force = load.force(instant);
    const dealii::Tensor<1, 2> lever =
      load.point.value_or(geometry.section->origin) - geometry.section->origin;
    vectors << to_eigen(force), to_eigen(lever[0] * force + load.director_couples[0](instant)),
      to_eigen(lever[1] * force + load.director_couples[1](instant)),
      to_eigen(load.moment(instant));
    if (!load.is_concentrated())
      vectors *= std::lerp(load.taper[0], load.taper[1],
                           (s / geometry.axis.length() - load.start) / (load.end - load.start));
    if (is_follower && load.directions == MemberLoad::Directions::global)
      vectors = frame_at_rest.transpose() * vectors;
    if (!is_follower && load.directions == MemberLoad::Directions::section)
      vectors = frame_at_rest * vectors;

    const MatrixXd &products = laws_of(*geometry.section)->mode_products;
    inertia = products.block<2, 2>(1, 1) -
              products.block<2, 1>(1, 0) * products.block<1, 2>(0, 1) / products(0, 0);
    inertia /= inertia.trace();
  }

  bool
  SectionLoad::is_dead(const MemberLoad &load)
  {
    return !load.is_follower && load.moment.is_zero();
  }

  template <typename Number>
  Eigen::Matrix3<Number>
  SectionLoad::evaluate(const Eigen::Matrix<Number, 3, 2> &directors) const
  {
    Eigen::Matrix<Number, 3, 4> present = vectors.cast<Number>();
    if (is_follower)
      present = (frame_of(directors) * present).eval();

    // A moment m acts as the traction omega x r over the section, as it does at a partial clamp.
    // With the section's tensor of inertia J, that traction has the moment J omega = m.
    const Eigen::Matrix<Number, 3, 2> weighted = directors * inertia.cast<Number>();
    const Eigen::Matrix3<Number> products = weighted * directors.transpose();
    const Eigen::Matrix3<Number> J =
      products.trace() * Eigen::Matrix3<Number>::Identity() - products;
    const Eigen::Vector3<Number> omega = J.inverse() * present.col(3);
    for (Index a = 0; a < 2; ++a)
      present.col(1 + a) += omega.cross(weighted.col(a));
    return present.template leftCols<3>();
  }

  Eigen::Matrix3d
  SectionLoad::forces(const Directors &change) const
  {
    return evaluate<double>(frame_at_rest.leftCols<2>() + change);
  }

  Eigen::Matrix<double, 9, 6>
  SectionLoad::derivative(const Directors &change) const
  {
    using Number = Eigen::AutoDiffScalar<Eigen::Vector<double, 6>>;
    Eigen::Matrix<Number, 3, 2> directors;
    for (int i = 0; i < 6; ++i)
      directors(i) = Number(frame_at_rest(i) + change(i), 6, i);
    const Eigen::Matrix3<Number> result = evaluate(directors);
    return Eigen::Matrix<double, 9, 6>::NullaryExpr([&](const Index i, const Index j)
                                                    { return result(i).derivatives()[j]; });
  }
} // namespace Tenon::internal
