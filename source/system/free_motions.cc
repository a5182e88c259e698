#include <tenon/base/exceptions.h>

#include "base/signal_shield.h"
#include "system/free_motions.h"

#include <Eigen/SPQRSupport>

#include <numeric>

namespace Tenon::internal
{
  FreeMotions::FreeMotions(const Matrix &restraints, const double tolerance)
    : dependent(0, restraints.cols())
    , columns(restraints.cols())
  {
    Assert(restraints.rows() >= restraints.cols(),
           dealii::ExcMessage("Pad the matrix with rows of zeros."));
    std::iota(columns.begin(), columns.end(), 0);
    if (restraints.nonZeros() == 0)
      return;

    Eigen::SPQR<Matrix> qr;
    qr.setPivotThreshold(tolerance);
    const SignalShield shield;
    qr.compute(restraints);
    if (qr.info() != Eigen::Success)
      throw Error("The check for mechanisms ran out of memory.");
    const Index rank = qr.rank();
    dependent.resize(rank, restraints.cols() - rank);
    if (dimension() == 0)
      return;

    const Matrix R = qr.matrixR();
    independent = R.topLeftCorner(rank, rank);
    dependent = R.topRightCorner(rank, dimension());
    if (const SuiteSparse_long *order = qr.colsPermutation().indices().data())
      columns.assign(order, order + restraints.cols());
  }

  Index
  FreeMotions::dimension() const
  {
    return dependent.cols();
  }

  VectorXd
  FreeMotions::any() const
  {
    return expand(VectorXd::Unit(dimension(), 0));
  }

  VectorXd
  FreeMotions::expand(const VectorXd &coefficients) const
  {
    AssertDimension(coefficients.size(), dimension());
    VectorXd following = dependent * coefficients;
    independent.triangularView<Eigen::Upper>().solveInPlace(following);
    VectorXd vector(length_of(columns));
    for (Index i = 0; i < vector.size(); ++i)
      vector[columns[i]] =
        i < following.size() ? -following[i] : coefficients[i - following.size()];
    return vector;
  }

  VectorXd
  FreeMotions::reduce(const VectorXd &vector) const
  {
    AssertDimension(vector.size(), length_of(columns));
    VectorXd permuted(vector.size());
    for (Index i = 0; i < vector.size(); ++i)
      permuted[i] = vector[columns[i]];
    VectorXd following = permuted.head(dependent.rows());
    independent.transpose().triangularView<Eigen::Lower>().solveInPlace(following);
    return permuted.tail(dimension()) - dependent.transpose() * following;
  }

  VectorXd
  FreeMotions::driven_by(const VectorXd &force, const Matrix &mass) const
  {
    // This is the method of conjugate gradients. Every iterate is a free motion, so it does no harm
    // to stop before convergence.
    VectorXd solution = VectorXd::Zero(dimension());
    VectorXd residual = reduce(force);
    VectorXd direction = residual;
    const double negligible = 1e-22 * force.squaredNorm();
    for (unsigned int i = 0; i < 100 && residual.squaredNorm() > negligible; ++i)
    {
      const VectorXd response = reduce(mass * expand(direction));
      const double square = residual.squaredNorm();
      const double step = square / direction.dot(response);
      solution += step * direction;
      residual -= step * response;
      direction = residual + residual.squaredNorm() / square * direction;
    }
    return expand(solution);
  }
} // namespace Tenon::internal
