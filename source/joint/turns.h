#pragma once

#include <tenon/joint/constraint.h>

#include <boost/container/static_vector.hpp>

namespace Tenon::internal
{
  /**
   * The rotational coordinates that a frame depends on, listed from the ground outward, each with
   * its present axis w. A vector v of the frame has the derivative w x v by such a coordinate. This
   * class turns that rule into the first and second derivatives of products f . v, of which the
   * equations of links and ties consist.
   */
  class Turns
  {
  public:
    /// Append the three components of a theta in exp(theta), whose axes are the rows of
    /// @p directions.
    void add_ball(unsigned int first_column, const Matrix3 &directions);

    /// Append the angle of a hinge whose present axis is @p direction.
    void add_hinge(unsigned int column, const Vector3 &direction);

    /// Add the derivatives w . (v x f) of f . v to a row of the Jacobian, for a fixed vector @p f
    /// and a vector @p v of the frame.
    void add_gradient(unsigned int equation,
                      const Vector3 &f,
                      const Vector3 &v,
                      Constraint::Linearization &result) const;

    /// Add the second derivatives of f . v to the Hessian. @p f must include the multiplier.
    void add_hessian(const Vector3 &f, const Vector3 &v, Constraint::Linearization &result) const;

    /// One coordinate with its axis.
    struct Turn
    {
      unsigned int column;
      Vector3 direction;

      /// The three turns of a ball have the same stage. They act at once, and not one after
      /// another.
      unsigned int stage;
    };

    /// There are at most three turns of the joint and three released ones.
    boost::container::static_vector<Turn, 6> all;
  };
} // namespace Tenon::internal
