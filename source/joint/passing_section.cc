#include <tenon/base/rotation.h>

#include "joint/passing_section.h"

namespace Tenon::internal
{
  namespace
  {
    Eigen::Matrix3d
    crossing(const Eigen::Vector3d &vector)
    {
      return to_eigen(cross_product_matrix(to_tensor(vector)));
    }

    /// Column a is the change of vector a under a small rigid motion, in the section's directions.
    Eigen::Matrix3d
    changes_under(const SectionVector &motion)
    {
      Eigen::Matrix3d changes;
      changes << motion.head<3>(), crossing(motion.tail<3>()).leftCols<2>();
      return changes;
    }

    /// The columns are the two directors and their cross product.
    Eigen::Matrix3d
    directions_in(const PassingSection::Vectors &vectors)
    {
      Eigen::Matrix3d directions;
      directions << vectors.segment<3>(3), vectors.tail<3>(),
        vectors.segment<3>(3).cross(vectors.tail<3>());
      return directions;
    }

    /// The derivative by the two directors of the changes_under() a motion, once they are global.
    Eigen::Matrix<double, 9, 6>
    turning_of(const SectionVector &motion, const Eigen::Matrix3d &directions)
    {
      const Eigen::Matrix3d changes = changes_under(motion);
      const Eigen::Matrix3d identity = Eigen::Matrix3d::Identity();
      Eigen::Matrix<double, 9, 6> derivative;
      for (Index a = 0; a < 3; ++a)
        derivative.middleRows<3>(3 * a)
          << changes(0, a) * identity - changes(2, a) * crossing(directions.col(1)),
          changes(1, a) * identity + changes(2, a) * crossing(directions.col(0));
      return derivative;
    }
  } // namespace

  PassingSection::PassingSection(Track::Place place, const Nodes &nodes, const SectionVector &load)
    : place(std::move(place))
    , load(load)
    , mesh(nodes.lazyProduct(this->place.weights.transpose()))
    , missed(this->place.compliance[0] * load)
  {
    const Eigen::Matrix3d directions = directions_in(mesh.col(0));
    outer.leftCols<9>().setIdentity();
    outer.middleCols<6>(3) += turning_of(missed, directions);
    for (Index j = 0; j < 6; ++j)
      outer.col(9 + j) = (directions * changes_under(SectionVector::Unit(j))).reshaped();

    const Index n = nodes.size();
    inner.setZero(15, n + 7);
    for (Index i = 0; i < n; ++i)
      inner(i % 9, i) = this->place.weights(0, i / 9);
    inner.col(n) << mesh.col(1), this->place.compliance[1] * load;
    inner.bottomRightCorner<6, 6>() = this->place.compliance[0];
    jacobian = outer.lazyProduct(inner);
  }

  PassingSection::Vectors
  PassingSection::missed_motion() const
  {
    return outer.rightCols<6>() * missed;
  }

  MatrixXd
  PassingSection::second_derivatives(const Vectors &forces) const
  {
    // V is linear in w and in each director, so its second derivatives by U and w are all mixed.
    const Eigen::Matrix3d directions = directions_in(mesh.col(0));
    Eigen::Matrix<double, 15, 15> half = Eigen::Matrix<double, 15, 15>::Zero();
    half.block<3, 3>(6, 3) =
      crossing(forces.reshaped(3, 3) * changes_under(missed).row(2).transpose());
    for (Index j = 0; j < 6; ++j)
      half.block<1, 6>(9 + j, 3) =
        forces.transpose() * turning_of(SectionVector::Unit(j), directions);
    const MatrixXd mixed = half.lazyProduct(inner);
    MatrixXd sum = inner.transpose().lazyProduct(mixed);

    const Eigen::Vector<double, 15> on_inner = outer.transpose() * forces;
    const Index n = inner.cols() - 7;

    // The travel moves the forces, which then work on the strains at s. A mesh would respond to
    // that without bound if C did not make up for it, and C does so only for the load g. So the
    // rest of the forces works on the section's rotation alone. In equilibrium there is no rest,
    // but linear buckling has nothing else.
    const Eigen::Matrix<double, 9, 6> of_loads = unit_loads(directions);
    const Vectors rest = of_loads * (on_inner.tail<6>() + load);
    Eigen::Vector3d moment = Eigen::Vector3d::Zero();
    for (Index a = 0; a < 3; ++a)
      moment += mesh.col(1).segment<3>(3 * a).cross(rest.segment<3>(3 * a));
    const Vectors turning = of_loads.rightCols<3>() * (directions.transpose() * moment);
    for (Index i = 0; i < n; ++i)
      sum(n, i) += place.weights(1, i / 9) * (on_inner[i % 9] - rest[i % 9]) +
                   place.weights(0, i / 9) * turning[i % 9];
    sum(n, n) += (on_inner.head<9>().dot(mesh.col(2)) +
                  (on_inner.tail<6>() + load / 2).dot(place.compliance[2] * load)) /
                 2;
    return sum + sum.transpose();
  }
} // namespace Tenon::internal
