#pragma once

#include <tenon/joint/constraint.h>

#include <boost/container/static_vector.hpp>

namespace Tenon::internal
{
  /// The turns that carry a frame, in order from the ground, for the derivatives of its vectors.
  class Turns
  {
  public:
    /// The three components of a theta in exp(theta), about the rows of @p directions.
    void add_ball(unsigned int first_column, const Matrix3 &directions);

    void add_hinge(unsigned int column, const Vector3 &direction);

    /// Of f . v for a fixed f and a vector v of the frame: the gradient in an equation, and the
    /// Hessian.
    void add_gradient(unsigned int equation,
                      const Vector3 &f,
                      const Vector3 &v,
                      Constraint::Linearization &result) const;
    void add_hessian(const Vector3 &f, const Vector3 &v, Constraint::Linearization &result) const;

    struct Turn
    {
      unsigned int column;
      Vector3 direction;
      /// Turns of one stage act at once.
      unsigned int stage;
    };

    boost::container::static_vector<Turn, 6> all;
  };
} // namespace Tenon::internal
