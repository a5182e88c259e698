#pragma once

#include <tenon/joint/constraint.h>

namespace Tenon::internal
{
  /// A number that depends on one or three consecutive coordinates of a constraint.
  struct Coordinate
  {
    static Coordinate plain(unsigned int column, double value);

    /// A component of the rotation vector phi, by the theta of exp(theta) exp(phi).
    static Coordinate
    of_rotation_vector(unsigned int first_column, const Vector3 &phi, unsigned int component);

    /// The equation value = @p target.
    void add_equation(unsigned int equation,
                      double target,
                      double multiplier,
                      Constraint::Linearization &result) const;

    /// A generalized force, as the derivative of a potential by this number.
    void add_force(double force, Constraint::Linearization &result) const;

    /// The derivative of that force by @p other.
    void add_stiffness(const Coordinate &other,
                       double stiffness,
                       Constraint::Linearization &result) const;

    void add_spring(double stiffness, Constraint::Linearization &result) const;

    double value = 0;
    unsigned int first_column = 0;
    unsigned int n_columns = 0;
    Vector3 gradient = {};
    Matrix3 hessian = {};

  private:
    void add_curvature(double force, Constraint::Linearization &result) const;
  };
} // namespace Tenon::internal
